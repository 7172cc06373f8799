name: dbt_mwspark
version: "1.0"
config-version: 2
macro-paths: [macros]
