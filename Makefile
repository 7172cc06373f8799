PYTHON ?= python3
BIN := .venv/bin
# The ref that slim CI compares with, and the benchmark's cases: accuracy small million skew scale loading violations.
BASE ?= main
CASES ?= small million skew loading violations

.PHONY: setup demo test lint seeds accuracy benchmark cluster slim-ci

setup: .venv/installed
	@$(BIN)/python -m mwhistory.spark.java
	@$(BIN)/python -m mwhistory.spark.jars

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "error: Python 3.11 or later is needed. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@

demo: setup
	@$(BIN)/mwhistory demo

test: setup
	$(BIN)/python -m pytest -n 2

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/sqlfluff lint models analyses tests

seeds: .venv/installed
	$(BIN)/python -m simulator.sample

accuracy: setup
	@$(BIN)/python -m benchmarks accuracy

benchmark: setup
	@$(BIN)/python -m benchmarks $(CASES)

cluster: setup
	@$(BIN)/python -m mwhistory.spark.standalone

# Builds what differs from BASE, and its descendants, in the schema of the `ci` target. The rest is read from BASE's build.
slim-ci: setup
	rm -rf target/base && mkdir -p target/base
	git archive $(BASE) | tar -x -C target/base
	$(BIN)/dbt parse --project-dir target/base --profiles-dir target/base
	$(BIN)/dbt build --target ci --selector slim_ci --defer --favor-state --state target/base/target
