models:
  - name: mediawiki_revision_words
    description: >
      One row per live revision of a wiki that was loaded with `--text`. Its counts are null if its text is unknown, and
      its changes also if the text before it is.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: revision_id
        description: The revision.
      - name: page_id
        description: Its page's id today.
      - name: words
        description: The words of its text.
      - name: words_added
        description: Those that belong to this revision.
      - name: words_restored
        description: Those of earlier revisions that the text before it lacked.
      - name: words_removed
        description: Those of the text before it that this one lacks.
      - name: words_lasting
        description: Of those added, how many are there five revisions later. Null while the page has fewer.
      - name: words_surviving
        description: Of those added, how many are in the page's last text.
      - name: added_text
        description: The passages that were added or restored, joined by an ellipsis, and cut to 1,000 characters.
      - name: removed_text
        description: The passages that were removed, in the same form.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
