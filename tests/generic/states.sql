{% test states_never_overlap(model, key, condition='true') %}
    {{ overlapping_states(model, key, condition) }}
{% endtest %}


{% test lives_are_well_formed(model, key) %}
    {{ malformed_lives(model, key) }}
{% endtest %}
