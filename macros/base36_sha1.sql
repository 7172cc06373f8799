{# MediaWiki's hash of a text. 160 bits do not fit a number, so they are carried in three limbs of 11 digits. #}
{% macro base36_sha1(text) -%}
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
