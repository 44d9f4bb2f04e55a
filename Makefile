PYTHON ?= python3
BIN := .venv/bin
# Each worker gets a core, so BLAS must not start threads of its own.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto

.PHONY: demo install test test-slow lint

demo: .venv/.core
	$(BIN)/nengo-gaze run audiovisual examples/demo.csv

install: .venv/.with-all

test: .venv/.with-test
	$(PYTEST)

test-slow: .venv/.with-test
	$(PYTEST) -m slow

lint: .venv/.with-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.core: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.with-%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
