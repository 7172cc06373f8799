mwhistory:
  target: "{{ env_var('MWHISTORY_TARGET', 'local') }}"
  outputs:
    # DuckDB inside the dbt process. It needs no Java, and is what `mwhistory` uses unless MWHISTORY_TARGET is set.
    embedded:
      type: mwduck
      schema: mwhistory
      threads: 2

    # Spark inside the dbt process.
    local:
      type: mwspark
      schema: mwhistory
      threads: 3
      server_side_parameters:
        spark.master: "local[*]"

    cluster:
      type: mwspark
      schema: mwhistory
      threads: 4
      warehouse: "{{ env_var('MWHISTORY_WAREHOUSE', '') }}"
      metastore: "{{ env_var('MWHISTORY_METASTORE', '') }}"
      server_side_parameters:
        spark.master: "{{ env_var('MWHISTORY_MASTER', '') }}"

    # Slim CI: a schema of its own, from which nothing is ever published.
    ci:
      type: mwspark
      schema: "{{ env_var('MWHISTORY_CI_SCHEMA', 'mwhistory_ci') }}"
      threads: 3
      publishes: false
      server_side_parameters:
        spark.master: "local[*]"

    # The same without Java.
    ci_embedded:
      type: mwduck
      schema: "{{ env_var('MWHISTORY_CI_SCHEMA', 'mwhistory_ci') }}"
      threads: 2
      publishes: false
