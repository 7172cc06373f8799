-- One row per revision, with what a page's view needs.
select * exclude (page_namespace, page_title) from all_revisions
