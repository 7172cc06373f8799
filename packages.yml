# Optional: until `dbt deps` has installed it, its tests are off and all else works.
packages:
  - package: metaplane/dbt_expectations
    version: [">=0.10.0", "<0.11.0"]
