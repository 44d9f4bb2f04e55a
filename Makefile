PYTHON ?= python3
BIN := .venv/bin
# Each worker gets a core, so BLAS must not start threads of its own.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal
SAMPLE := from matplotlib.cbook import get_sample_data as path; print(path("grace_hopper.jpg", False))

.PHONY: demo docs install test test-slow layouts pictures lint weights

demo: .venv/.core
	$(BIN)/nengo-gaze run audiovisual examples/demo.csv
	$(BIN)/nengo-gaze look "$$($(BIN)/python -c '$(SAMPLE)')" --front-end classical

install: .venv/.with-all
	@touch .venv/.core $(addprefix .venv/.with-,test docs gui lint)

test: .venv/.with-test
	$(PYTEST)

test-slow: .venv/.with-test
	$(PYTEST) -m slow

docs: .venv/.with-docs
	. $(BIN)/activate && OPENBLAS_NUM_THREADS=1 sphinx-build -j 4 -q -W --keep-going docs docs/_build/html

layouts: .venv/.with-gui
	$(BIN)/python -m nengo_gaze.gui.layout networks/*.py

pictures: .venv/.with-all
	$(BIN)/python scripts/pictures.py

lint: .venv/.with-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

weights: .venv/.core
	$(BIN)/python scripts/train_default_weights.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.core: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.with-%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
