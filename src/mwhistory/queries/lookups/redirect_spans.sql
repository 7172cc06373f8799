-- One row per span of a redirect.
select * exclude (snapshot), {{ page_key() }} as page_key from mediawiki_redirect_history
