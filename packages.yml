# dbt refuses to run while a listed package is not installed, so the list exists only for `dbt deps`.
# Every other command loads whatever dbt_packages/ holds.
packages: "{{ ([{'package': 'metaplane/dbt_expectations', 'version': ['>=0.10.0', '<0.11.0']}] if flags.WHICH == 'deps' else []) | as_native }}"
