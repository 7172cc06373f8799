models:
  - name: int_text_evidence
    description: One row per live page, live revision and part of a page's texts, in wikis that have texts.
  - name: int_text_rows
    description: One row per revision, run of authorship and span of a link, from the forward pass over the texts.
  - name: candidate_revision_words
    description: "`mediawiki_revision_words` before its check. One row per live revision."
  - name: candidate_authorship
    description: "`mediawiki_authorship` before its check. One row per run of a page's last text."
  - name: candidate_link_history
    description: "`mediawiki_link_history` before its check. One row per span of a link."
