unit_tests:
  - name: revisions_are_numbered_by_time_and_then_by_id
    model: int_revisions
    given:
      - input: source('mediawiki', 'wiki')
        rows: [{wiki_db: w, has_parent_ids: true, latest_only: false}]
      - input: ref('stg_revisions')
        format: sql
        rows: |
          select 'w' as wiki_db, 7 as page_key, 10 as text_bytes, revision_id - 1 as parent_id, *
          from values (1, 100), (3, 160), (2, 160), (4, 200) as revisions (revision_id, saved_at)
    expect:
      format: csv
      rows: |
        revision_id,position,seconds_since_previous
        1,1,
        2,2,60
        3,3,0
        4,4,40

  - name: a_return_to_earlier_content_is_a_revert_and_a_null_edit_is_not
    description: The page is p q p p, two hidden texts, and q again as a null edit of a distant parent.
    model: int_reverts
    overrides: {vars: {literal_reverts: false}}
    given: &seven_revisions
      - input: ref('int_revisions')
        format: sql
        rows: |
          select 'w' as wiki_db, 7 as page_key, position as revision_id, position as saved_at, *
          from values (1, 'p'), (2, 'q'), (3, 'p'), (4, 'p'), (5, null), (6, null), (7, 'q') as revisions (position, sha1)
      - input: ref('int_distant_parents')
        format: sql
        rows: select 'w' as wiki_db, 7 as page_key, 7 as position, true as repeats_parent
    expect:
      rows: [{revision_id: 3, same_text_position: 1}]

  - name: the_literal_rule_counts_null_edits_and_reverts_to_the_first_of_a_hash
    model: int_reverts
    overrides: {vars: {literal_reverts: true}}
    given: *seven_revisions
    expect:
      rows: [{revision_id: 3, same_text_position: 1}, {revision_id: 4, same_text_position: 1}]

  - name: a_revision_is_undone_by_the_first_revert_that_spans_it
    description: >
      Page 1 is p q p r q. Page 2 is p q r s r q p, where the inner reverts come first. Page 3 is p q p r p, whose
      second p is no revert.
    model: int_reverted_revisions
    given:
      - input: ref('int_reverts')
        format: csv
        rows: |
          wiki_db,page_key,position,same_text_position,revision_id
          w,1,3,1,13
          w,1,5,2,15
          w,2,5,3,25
          w,2,6,2,26
          w,2,7,1,27
          w,3,5,3,35
    expect:
      format: csv
      rows: |
        page_key,position,reverting_revision_id
        1,2,13
        1,3,15
        1,4,15
        2,2,27
        2,3,26
        2,4,25
        2,5,26
        2,6,27
        3,4,35
