PYTHON ?= python3
VENV ?= .venv
NOTEBOOKS ?= notebooks/*.ipynb
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --constraint requirements.txt --editable
export JUPYTER_PREFER_ENV_PATH = 1

.PHONY: figures test lint lab bench notebooks

figures: $(VENV)/.base  # regenerate figures/
	$(BIN)/paperlib figures

test: $(VENV)/.test  # unit tests, doctests and nbval
	$(BIN)/python -m pytest

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(VENV)/.lab
	$(BIN)/jupyter lab notebooks

bench: $(VENV)/.base
	$(BIN)/python benchmarks/bench.py

notebooks: $(VENV)/.lab  # store fresh outputs in the notebooks, for nbval to compare with
	PAPERLIB_PROGRESS=0 $(BIN)/jupyter nbconvert --execute --inplace \
		--ExecutePreprocessor.record_timing=False $(NOTEBOOKS)

$(VENV)/.base: pyproject.toml requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.lab: $(VENV)/.%: $(VENV)/.base
	$(INSTALL) ".[$*]"
	touch $@
