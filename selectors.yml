selectors:
  - name: slim_ci
    description: What differs from the manifest in --state, and all that is built from it.
    definition: {method: state, value: modified, children: true}
