models:
  - name: int_logged_redirects
    description: One row per redirect that a move or a merge left behind.

  - name: int_revision_redirects
    description: One row per revision, with the page that it was saved on and the evidence of whether it is a redirect.

  - name: int_redirect_texts
    description: One row per text that is a redirect, with the best evidence of its target.

  - name: int_redirect_pages
    description: One row per page that may have been a redirect.

  - name: int_current_revisions
    description: One row per revision that became current, on a page that has been a redirect.

  - name: int_redirect_changes
    description: One row per current revision of such a page, with its target as far as that is known.

  - name: candidate_redirect_history
    description: "`mediawiki_redirect_history` before its check. One row per span of a redirect."
