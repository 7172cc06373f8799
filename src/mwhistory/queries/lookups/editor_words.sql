-- One row per editor whose words are known.
select wiki_db, user_key, sum(words_added)::bigint as words_added, sum(words_surviving)::bigint as words_surviving
from mediawiki_revision_words
join user_revisions using (wiki_db, revision_id)
group by all
