unit_tests:
  - name: a_violation_that_comes_back_starts_a_new_spell
    model: violation_history
    given:
      - input: ref('stg_checks')
        format: csv
        rows: |
          entity_id,statement_id,constraint_id,check_number,checked_at,next_checked_at
          Q1,Q1$a,P1$c,1,2024-01-01,2024-01-02
          Q1,Q1$a,P1$c,2,2024-01-02,2024-01-03
          Q1,,,3,2024-01-03,2024-01-04
          Q1,Q1$a,P1$c,4,2024-01-04,
    expect:
      format: csv
      rows: |
        first_seen_at,last_seen_at,resolved_at
        2024-01-01,2024-01-02,2024-01-03
        2024-01-04,2024-01-04,

  - name: open_violations_rise_and_fall_with_the_spells
    model: violations_by_constraint
    given:
      - input: ref('violation_history')
        format: csv
        rows: |
          constraint_id,first_seen_at,resolved_at
          P1$c,2024-01-01,2024-01-03
          P1$c,2024-01-01,
          P1$c,2024-01-03,2024-01-05
    expect:
      format: csv
      rows: |
        day,appeared,resolved,open_violations
        2024-01-01,2,0,2
        2024-01-03,1,1,2
        2024-01-05,0,1,1
