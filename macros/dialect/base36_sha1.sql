{# MediaWiki's hash of a text. 160 bits do not fit a number, so they are carried in limbs. #}
{% macro base36_sha1(text) -%}
    {{ mwhistory.dialect(mwhistory.base36_sha1_on_spark(text), mwhistory.base36_sha1_on_duckdb(text)) }}
{%- endmacro %}


{# Three limbs of 11 digits. #}
{% macro base36_sha1_on_spark(text) -%}
    {%- set limb = 36 ** 11 -%}
    aggregate(
        regexp_extract_all(sha1({{ text }}), '(.)'),
        array(0L, 0L, 0L),
        (limbs, digit) -> aggregate(
            limbs,
            array(cast(conv(digit, 16, 10) as bigint)),
            (done, limb) -> concat(
                slice(done, 1, size(done) - 1),
                array((limb * 16 + element_at(done, -1)) % {{ limb }}, (limb * 16 + element_at(done, -1)) div {{ limb }})
            ),
            done -> slice(done, 1, 3)
        ),
        limbs -> right(lower(array_join(reverse(transform(limbs, limb -> lpad(conv(limb, 10, 36), 11, '0'))), '')), 31)
    )
{%- endmacro %}


{# The last 11 digits in one limb, and the first 20 in one of 128 bits. #}
{% macro base36_sha1_on_duckdb(text) -%}
    {%- set limb = 36 ** 11 -%}
    {%- set half = 36 ** 10 -%}
    list_transform(
        [list_reduce(
            list_transform(string_split(sha1({{ text }}), ''), lambda digit: [0, ('0x' || digit)::int]::hugeint[]),
            lambda l, d: [l[1] * 16 + (l[2] * 16 + d[2]) // {{ limb }}, (l[2] * 16 + d[2]) % {{ limb }}]
        )],
        lambda l: lower(
            to_base((l[1] // {{ half }})::bigint, 36, 10) || to_base((l[1] % {{ half }})::bigint, 36, 10)
            || to_base(l[2]::bigint, 36, 11)
        )
    )[1]
{%- endmacro %}
