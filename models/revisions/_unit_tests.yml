unit_tests:
  - name: a_return_to_earlier_content_is_a_revert_and_a_null_edit_is_not
    model: int_revisions
    overrides: {vars: {literal_reverts: false}}
    given: &p_q_p_p_and_two_hidden
      - input: source('mediawiki', 'wiki')
        rows: [{wiki_db: w, has_parent_ids: true, latest_only: false}]
      - input: ref('stg_revisions')
        format: sql
        rows: |
          select 'w' as wiki_db, 7 as page_key, 10 as text_bytes, revision_id - 1 as parent_id, *
          from values (1, 100, 'p'), (2, 160, 'q'), (3, 160, 'p'), (4, 200, 'p'), (5, 300, null), (6, 301, null)
            as revisions (revision_id, saved_at, sha1)
    expect:
      format: csv
      rows: |
        revision_id,position,seconds_since_previous,is_revert
        1,1,,false
        2,2,60,false
        3,3,0,true
        4,4,40,false
        5,5,100,false
        6,6,1,false

  - name: the_literal_rule_counts_null_edits_and_reverts_to_the_first_of_a_hash
    model: int_revisions
    overrides: {vars: {literal_reverts: true}}
    given: *p_q_p_p_and_two_hidden
    expect:
      format: csv
      rows: |
        revision_id,same_text_position,is_revert
        1,,false
        2,,false
        3,1,true
        4,1,true
        5,,false
        6,,false

  - name: a_revision_is_undone_by_the_first_revert_that_spans_it
    description: >
      Page 1 is p q p r q. Page 2 is p q r s r q p, where the inner reverts come first. Page 3 is p q p r p and page 4
      is p q p, in both of which the second p is a null edit of the first.
    model: int_reverted_revisions
    given:
      - input: ref('int_revisions')
        format: csv
        rows: |
          wiki_db,page_key,position,same_text_position,revision_id,is_revert,sha1
          w,1,3,1,13,true,p
          w,1,5,2,15,true,q
          w,2,5,3,25,true,r
          w,2,6,2,26,true,q
          w,2,7,1,27,true,p
          w,3,3,1,33,true,p
          w,3,5,3,35,true,p
          w,4,3,1,43,true,p
      - input: ref('int_distant_parents')
        format: csv
        rows: |
          wiki_db,page_key,position,repeats_parent
          w,3,3,true
          w,4,3,true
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
