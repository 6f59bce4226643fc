PYTHON ?= python3
BIN := .venv/bin
# Each process may have to compile the kernels, so more than a few gain nothing.
IN_PARALLEL := -q --numprocesses logical --maxprocesses 4 --dist loadfile

.PHONY: demo test lint docs bench

demo: .venv/has-product
	$(BIN)/flightrec demo --out demo --time-limit 20

test: .venv/has-dev
	$(BIN)/pytest $(IN_PARALLEL)
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest $(IN_PARALLEL) tests/kernels

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-dev
	$(BIN)/mkdocs build

bench: .venv/has-dev
	$(BIN)/python -m bench

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/has-product
