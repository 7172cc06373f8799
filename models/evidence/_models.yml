models:
  - name: int_titles
    description: One row per title that a page or an event has, with whether the page walk must see it.
  - name: int_title_scope
    description: One row per title that the page walk must see, with its component.
  - name: int_page_events
    description: One row per event that the page walk undoes, with its component.
  - name: int_walked_pages
    description: One row per live page from which the page walk starts, with its component.
  - name: int_walked_revisions
    description: One row per revision of a page that is walked, with its component.
  - name: int_walked_accounts
    description: One row per account, with its component. A name that no rename touches is a component by itself.
  - name: int_user_events
    description: One row per event that the user walk undoes, with its component.
  - name: int_giant_components
    description: One row per component with so many revisions that the walk gets only those which are evidence.
  - name: int_thinned_revisions
    description: One row per revision that the page walk gets where there are giant components.
  - name: int_evidence_revisions
    description: One row per revision of a giant component that is evidence.
