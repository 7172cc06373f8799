# The first of these that dbt runs on. Name another with PYTHON=.
FITS := import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))
PYTHON ?= $(shell for each in python3 python3.13 python3.12 python3.11; do $$each -c '$(FITS)' 2>/dev/null && echo $$each && break; done)
BIN := .venv/bin
# The ref that slim CI compares with, and the benchmark's cases. docs/measurements.md lists them.
BASE ?= main
CASES ?= ordinary dense small million huge skew scale graph moves giant sandboxes round_trips blocked \
	real_texts long_texts folder fetching serving loading stubs violations

.PHONY: setup demo test quick lint seeds accuracy benchmark cluster slim-ci

setup: .venv/installed-dev
	@$(BIN)/python -m mwhistory.engines.spark.jars

.venv/installed: pyproject.toml
	@$(or $(PYTHON),false) -c '$(FITS)' || { echo "error: Python 3.11, 3.12 or 3.13 is needed. Name one with: make PYTHON=python3.13"; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@

demo: .venv/installed
	@$(BIN)/mwhistory demo

test: setup
	$(BIN)/python -m pytest -n 2

quick: .venv/installed-dev
	$(BIN)/python -m pytest -n 2 --quick -rfE

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/sqlfluff lint models analyses tests/generic tests/singular

seeds: .venv/installed-dev
	$(BIN)/python -m simulator.sample

accuracy: .venv/installed-dev
	@$(BIN)/python -m benchmarks accuracy words

benchmark: setup
	@$(BIN)/python -m benchmarks $(CASES)

cluster: setup
	@$(BIN)/python -m mwhistory.engines.spark.standalone

# Builds what differs from BASE, and its descendants, in the schema of the `ci` target. The rest is read from BASE's build.
# It runs on the embedded engine, unless MWHISTORY_TARGET names another.
ON_SPARK := $(filter-out embedded,$(MWHISTORY_TARGET))
slim-ci: .venv/installed
	rm -rf target/base && mkdir -p target/base
	git archive $(BASE) | tar -x -C target/base
	$(BIN)/dbt parse --target $(if $(ON_SPARK),local,embedded) --project-dir target/base --profiles-dir target/base
	$(BIN)/dbt build --target $(if $(ON_SPARK),ci,ci_embedded) --selector slim_ci --defer --favor-state --state target/base/target
