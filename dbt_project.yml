name: mwhistory
version: "0.1.0"
profile: mwhistory
require-dbt-version: [">=1.11.0", "<1.12.0"]

flags:
  send_anonymous_usage_stats: false
  require_generic_test_arguments_property: true

# More vars have no default: `snapshot` (the latest loaded), `accept` (a reason to publish a refused one), and `bots`.
vars:
  top_wikis: 50
  min_growth: -0.01
  max_growth: 1.0
  max_errors: 0.05
  small_slack: 25
  max_lost_revisions: 0.01
  literal_reverts: false
  giant_component_revisions: 100000

on-run-start:
  - "{{ announce_build() }}"

models:
  mwhistory:
    # These read nothing but the load, so a build may keep their tables from one that did not finish.
    staging: &resumes
      +meta: {resumes: true}
    revisions: *resumes
    log_events: *resumes
    components: *resumes
    evidence: *resumes
    states: *resumes
    redirects: *resumes
    protections: *resumes
    texts: *resumes
    denormalised: *resumes
    check: *resumes
    reduced: *resumes
    published:
      +materialized: published
      +access: public
    views:
      +access: public
    wikistats:
      +access: public
    constraints:
      +tags: [constraints]

