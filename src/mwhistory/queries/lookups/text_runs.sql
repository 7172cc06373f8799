-- One row per run of a page's last text.
select * exclude (snapshot), page_id as page_key from mediawiki_authorship
