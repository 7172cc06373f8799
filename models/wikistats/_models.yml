models:
  - name: wikistats_edits
    description: Edits and bytes. One row per project, day or month, user type and page type.
    columns:
      - &snapshot
        name: snapshot
        description: The published snapshot that the figure is from.
      - &project
        name: project
        description: The wiki, as in `mediawiki_history_reduced`.
      - &period
        name: period
        description: "`day` or `month`, in UTC."
      - &period_start
        name: period_start
        description: The first day of the period.
      - &user_type
        name: user_type
        description: "`anonymous`, `group_bot`, `name_bot` or `user`. Editors and edited pages also have `all`."
      - &page_type
        name: page_type
        description: "`content` or `non_content`. Editors and edited pages also have `all`."
      - name: edits
        description: Live revisions, those of redirects too.
      - name: net_bytes
        description: The sum of their changes in size.
      - name: absolute_bytes
        description: The sum of the magnitudes of those changes.

  - name: wikistats_editors
    description: One row per project, day or month, user type, page type and activity band. Filter on both types.
    columns:
      - *snapshot
      - *project
      - *period
      - *period_start
      - *user_type
      - *page_type
      - &activity_band
        name: activity_band
        description: The edits in the period, as `1-4`, `5-24`, `25-99` or `100+`.
      - name: editors
        description: Accounts and addresses that edited. They cannot be added across periods, projects or types.

  - name: wikistats_edited_pages
    description: One row per project, day or month, user type, page type and activity band. Filter on both types.
    columns:
      - *snapshot
      - *project
      - *period
      - *period_start
      - *user_type
      - *page_type
      - *activity_band
      - name: edited_pages
        description: Pages other than redirects that were edited. They cannot be added across periods or types.

  - name: wikistats_active_editors
    description: >
      One row per project, month and page type. `content` gives the classic figure, and `all` the default one.
    columns:
      - *snapshot
      - *project
      - *period_start
      - *page_type
      - name: active_editors
        description: Accounts other than bots and temporary ones with five edits or more.

  - name: wikistats_new_pages
    description: One row per project, day or month, user type and page type.
    columns:
      - *snapshot
      - *project
      - *period
      - *period_start
      - *user_type
      - *page_type
      - name: new_pages
        description: Live pages other than redirects, by their first edit.
      - name: pages_to_date
        description: The project's new pages of all types up to the end of the period.

  - name: wikistats_new_registered_users
    description: One row per project and day or month.
    columns:
      - *snapshot
      - *project
      - *period
      - *period_start
      - name: new_registered_users
        description: Accounts that their owners created.

  - name: wikistats_top_editors
    description: One row per project, day or month, measure and rank.
    columns:
      - *snapshot
      - *project
      - *period
      - *period_start
      - &measure
        name: measure
        description: "`edits`, `net_bytes` or `absolute_bytes`."
      - &rank
        name: rank
        description: From 1 to 100. Ties go by name.
      - name: user_text
        description: The account's name today. Null for an address.
      - &value
        name: value
        description: The measure's value.

  - name: wikistats_top_pages
    description: One row per project, day or month, measure and rank.
    columns:
      - *snapshot
      - *project
      - *period
      - *period_start
      - *measure
      - *rank
      - name: page_title
        description: Today's title, with its canonical prefix.
      - *value
