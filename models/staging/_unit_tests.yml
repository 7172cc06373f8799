unit_tests:
  - name: several_slots_are_hashed_in_the_order_of_their_roles
    model: stg_revision_contents
    given:
      - input: source('mediawiki', 'slots')
        format: csv
        rows: |
          wiki_db,slot_revision_id,slot_role_id,slot_content_id
          w,1,2,10
          w,2,1,11
          w,2,2,10
      - input: source('mediawiki', 'slot_roles')
        rows: [{wiki_db: w, role_id: 1, role_name: mediainfo}, {wiki_db: w, role_id: 2, role_name: main}]
      - input: source('mediawiki', 'content')
        rows:
          - {wiki_db: w, content_id: 10, content_sha1: aaa, content_model: 1}
          - {wiki_db: w, content_id: 11, content_sha1: bbb}
      - input: source('mediawiki', 'content_models')
        rows: [{wiki_db: w, model_id: 1, model_name: wikitext}]
    expect:
      rows:
        - {revision_id: 1, sha1: aaa, content_model: wikitext}
        - {revision_id: 2, sha1: c8w7iygcfefljgnewsjer80pt1csh20, content_model: wikitext}

  - name: authors_come_from_the_newest_form_that_is_filled_and_hidden_parts_are_masked
    model: stg_revisions
    given:
      - input: ref('stg_revision_rows')
        format: sql
        rows: |
          select 'w' as wiki_db, 'hash' as own_sha1, '' as own_content_model, '' as own_content_format, *
          from values
            (1, 0, 0, 0, 5, 'Old', 'old form'), (2, 0, 0, 0, 5, 'Old', 'old form'), (3, 0, 30, 31, 5, 'Old', 'old form'),
            (4, 0, 0, 0, 0, '192.0.2.1', ''), (5, 7, 30, 31, 5, 'Old', 'old form')
            as revisions (revision_id, hidden_bits, actor_id, comment_id, own_user_id, own_user_text, own_comment)
      - input: source('mediawiki', 'revision')
        rows: [{rev_id: 3, rev_comment_id: 31}]
      - input: ref('stg_archived_pages')
        format: sql
        rows: select 0 as revision_id, 0 as ar_comment_id
      - input: ref('stg_revision_contents')
        format: sql
        rows: select 'w' as wiki_db, 0 as revision_id, '' as sha1, '' as content_model
      - input: ref('stg_revision_tags')
        format: sql
        rows: select 'w' as wiki_db, 0 as revision_id, split('tag', ',') as tags
      - input: source('mediawiki', 'revision_actor_temp')
        rows: [{wiki_db: w, revactor_rev: 2, revactor_actor: 20}]
      - input: source('mediawiki', 'revision_comment_temp')
        rows: [{wiki_db: w, revcomment_rev: 2, revcomment_comment_id: 21}]
      - input: source('mediawiki', 'actor')
        rows:
          - {wiki_db: w, actor_id: 20, actor_user: 6, actor_name: Between}
          - {wiki_db: w, actor_id: 30, actor_user: 7, actor_name: Current}
      - input: source('mediawiki', 'comment')
        rows: [{wiki_db: w, comment_id: 21, comment_text: temp table}, {wiki_db: w, comment_id: 31, comment_text: own id}]
    expect:
      rows:
        - {revision_id: 1, user_id: 5, user_text: Old, comment: old form, sha1: hash}
        - {revision_id: 2, user_id: 6, user_text: Between, comment: temp table, sha1: hash}
        - {revision_id: 3, user_id: 7, user_text: Current, comment: own id, sha1: hash}
        - {revision_id: 4, user_id: null, user_text: 192.0.2.1, comment: "", sha1: hash}
        - {revision_id: 5, user_id: null, user_text: null, comment: null, sha1: null}

  - name: archive_rows_that_lie_together_are_one_batch
    model: stg_archive
    given:
      - input: source('mediawiki', 'archive')
        format: csv
        rows: |
          wiki_db,ar_id,ar_namespace,ar_title,ar_page_id,ar_timestamp
          w,1,0,Heron,7,20010909014640
          w,3,0,Heron,7,20010909014650
          w,4,0,Egret,8,20010909014700
          w,5,0,Heron,7,20010909014645
          w,6,0,Heron,7,19700101000000
          w,7,0,Crane,9,20300101000000
          w,8,0,Heron,7,20010909014646
      - input: ref('stg_deleted_titles')
        format: sql
        rows: |
          select 'w' as wiki_db, 0 as ar_namespace, 1000000900 as last_deleted_at, ar_title
          from values ('Heron'), ('Egret'), ('Crane') as titles (ar_title)
    expect:
      format: csv
      rows: |
        ar_id,archive_batch,deleted_not_before
        1,1,1000000000
        3,1,1000000010
        4,4,1000000020
        5,5,1000000020
        7,7,1893456000
        8,8,1000000020
