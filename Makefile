# Every target sets up what it needs, in virtual environments inside the checkout.

PYTHON ?= python3
BIN := .venv/bin
INSTALL_INPUTS := pyproject.toml setup.py $(wildcard iqa_cli/kernels/c/*)

.PHONY: demo test lint clean

demo: .venv/.installed
	$(BIN)/python examples/demo.py build/demo
	$(BIN)/iqa sweep kmeans build/demo/coffee.png

test: .venv/.developing
	$(BIN)/pytest

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf .venv build dist *.egg-info iqa_cli/kernels/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q iqa_cli
	touch $@

.venv/.developing: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q iqa_cli
	touch .venv/.installed $@
