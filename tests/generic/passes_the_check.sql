{% test passes_the_check(model, dataset) %}
    select * from {{ model }}
    where dataset = '{{ dataset }}' and refuses and accepted_reason is null
{% endtest %}
