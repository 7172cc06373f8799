models:
  - name: int_page_titles
    description: One row per live page that has a revision, and one per page and title in `archive`.

  - name: int_known_users
    description: One row per account that `user`, `actor` or the log knows of.

  - name: int_accounts
    description: One row per account as it is today, with its groups, blocks and first edit.

  - name: int_edges
    description: One row per link between two titles or two names, made by a move, a merge, a rename or a shared id.

  - name: int_components
    description: One row per linked title or name, with its connected component.
