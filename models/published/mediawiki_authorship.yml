models:
  - name: mediawiki_authorship
    description: >
      One row per run of a live page's last text that belongs to one revision, in a wiki that was loaded with `--text`.
    columns:
      - name: wiki_db
        description: "{{ doc('wiki_db') }}"
      - name: page_id
        description: The page's id.
      - name: position
        description: Runs are numbered from 1.
      - name: revision_id
        description: The revision that first typed these words in this place. Null if that cannot be told.
      - name: text
        description: The run with the markup after it. In order, a page's runs add up to its text exactly.
      - name: words
        description: The number of words in it.
      - name: snapshot
        description: "{{ doc('snapshot') }}"
