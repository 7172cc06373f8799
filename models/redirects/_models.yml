models:
  - name: int_saved_revisions
    description: One row per revision, with the page that it was saved on and a key of its text.

  - name: int_logged_redirects
    description: One row per redirect that a move or a merge left behind.

  - name: int_redirect_texts
    description: One row per text that may be a redirect, with the best evidence of its target.

  - name: int_redirect_pages
    description: One row per page that may have been a redirect.

  - name: int_redirect_states
    description: One row per state of such a page.

  - name: int_redirect_revisions
    description: One row per revision that came to such a page, with the best evidence on its text.

  - name: int_redirect_spans
    description: One row per span of a redirect, from the forward pass.

  - name: candidate_redirect_history
    description: "`mediawiki_redirect_history` before its check. One row per span of a redirect."
