-- One row per span in which a page's text named a category.
select * exclude (snapshot) from mediawiki_link_history
where kind = 'category'
