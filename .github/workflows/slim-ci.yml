name: Slim CI

on: pull_request

permissions:
  contents: read

jobs:
  changed-models:
    runs-on: ubuntu-latest
    env:
      BASE: origin/${{ github.base_ref }}
      MWHISTORY_HOME: ${{ github.workspace }}/warehouse
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make .venv/installed
      - id: base
        run: echo "commit=$(git rev-parse "$BASE")" >> "$GITHUB_OUTPUT"
      - id: warehouse
        uses: actions/cache@v4
        with:
          path: warehouse
          key: warehouse-${{ steps.base.outputs.commit }}
      - name: Build the sample as the base branch has it, to defer to
        if: steps.warehouse.outputs.cache-hit != 'true'
        run: |
          git worktree add ../base "$BASE"
          .venv/bin/dbt build --target embedded --project-dir ../base --profiles-dir ../base
      # state:modified+ with --defer, in a schema of its own.
      - run: make slim-ci
