# Every target sets up what it needs, in virtual environments inside the checkout.

PYTHON ?= python3
BIN := .venv/bin
INSTALL_INPUTS := pyproject.toml setup.py $(wildcard iqa_cli/kernels/c/*)

BENCH := .venv-bench/bin
PEERS := scikit-image scikit-learn opencv-contrib-python-headless fast-ssim sewar flip-evaluator
# piq and the authors' LPIPS and DISTS join where torch is at hand; `make bench PIQ=piq` fetches it, which takes gigabytes.
PIQ ?= $(shell $(PYTHON) -c 'import torch' 2>/dev/null && echo piq)

SEED ?= 1
SCREENS := build/screens-$(SEED)
SCREENS_INPUTS := $(wildcard benchmarks/screens/*.py benchmarks/screens/*.js benchmarks/screens/templates/*)

.PHONY: demo test test-weights lint bench bench-screens clean

demo: .venv/.installed
	$(BIN)/python examples/demo.py build/demo
	$(BIN)/iqa sweep kmeans build/demo/coffee.png

# Each file of tests goes whole to one core. The many Pythons that the tests start may keep their byte code.
test: .venv/.developing
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n logical --dist loadfile --no-loadscope-reorder

# Downloads about 620 MB. Until this has run, the tests of the learned metrics skip.
test-weights: .venv/.developing
	$(BIN)/python -m tests.weights.set_up

lint: .venv/.developing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# iqa is installed there as a user would install it. ARGS=--help lists the benchmark's options.
bench: $(BENCH)/python $(if $(shell command -v npm),build/peers/.installed)
	$(BENCH)/pip install --quiet '.[dask]' tqdm $(PEERS) $(PIQ)
	$(BENCH)/pip install --quiet --no-deps lpips==0.1.4 DISTS-pytorch==0.1
	$(BENCH)/python benchmarks/speed.py $(ARGS)

# Needs Chromium and Node.js. SEED=2 draws other pairs, and ARGS='--only check' leaves out the peers.
bench-screens: .venv/.developing $(SCREENS)/pairs.csv build/peers/.installed
	$(BIN)/python benchmarks/screens/race.py $(SCREENS) $(ARGS)

clean:
	rm -rf .venv .venv-bench build dist *.egg-info iqa_cli/kernels/*.so

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(BENCH)/python:
	$(PYTHON) -m venv .venv-bench

.venv/.installed: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q iqa_cli
	touch $@

.venv/.developing: $(INSTALL_INPUTS) | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q iqa_cli
	touch .venv/.installed $@

$(SCREENS)/pairs.csv: $(SCREENS_INPUTS) | .venv/.developing
	$(BIN)/python benchmarks/screens/draw.py $(SCREENS) --seed $(SEED)

build/peers/.installed: benchmarks/screens/package.json
	mkdir -p build/peers
	cp $< build/peers/
	npm install --prefix build/peers --no-package-lock --no-audit --no-fund
	touch $@
