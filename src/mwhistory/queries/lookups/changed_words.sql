-- One row per revision whose change in words is known.
select wiki_db, revision_id, words_added + words_restored as words_in, words_removed, added_text, removed_text
from mediawiki_revision_words
where words_added is not null
