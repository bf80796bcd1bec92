# Each target sets up .venv itself. To choose the interpreter: make book PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin

.PHONY: book test lab lint bench clean

book: .venv/.installed
	$(BIN)/hetsync book

# A worker per core, and one more because some tests wait for a browser or a process. Each has one BLAS thread, and
# takes whole files, so a module's fixtures are computed once. tests/conftest.py puts the slow files first.
# Many tests start a Python of their own, which finds the bytecode ready even where it may not write any.
test: .venv/.installed-dev .venv/.installed-cluster
	$(BIN)/python -m compileall -q hetsync_lib
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 $(BIN)/python -m pytest \
		-n $$(($$(getconf _NPROCESSORS_ONLN) + 1)) --dist loadfile --no-loadscope-reorder --durations 10

lab: .venv/.installed
	$(BIN)/hetsync lab

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

# To run some, and put their tables into book/speed.md: make bench ARGS="peers stiff --write"
bench: .venv/.installed-bench .venv/.installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

# Keeps .venv and results/, which are slow to make again.
clean:
	rm -rf _build build dist .mypy_cache .pytest_cache .ruff_cache
	find hetsync_lib tests benchmarks -name __pycache__ -prune -exec rm -rf {} +

# The Pythons for which every pin has a wheel. numba has none for 3.14 on Intel Macs, nor h5py for 3.15.
CHECK_PYTHON := import platform, sys; \
	intel_mac = sys.platform == "darwin" and platform.machine() == "x86_64"; \
	newest = (3, 13) if intel_mac else (3, 14); \
	sys.exit(not (3, 11) <= sys.version_info[:2] <= newest)

# pip comes last in a new environment, so a creation that broke off is tried again.
$(BIN)/pip:
	@$(PYTHON) -c '$(CHECK_PYTHON)' || { \
		echo "hetsync needs Python 3.11 to 3.14 (3.13 on an Intel Mac), and '$(PYTHON)' is: $$($(PYTHON) --version 2>&1)"; \
		echo "Name another one, as in: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/python -m pip install --constraint constraints.txt --editable .
	@touch $@

.venv/.installed-%: .venv/.installed
	$(BIN)/python -m pip install --constraint constraints.txt --editable '.[$*]'
	@touch $@

.NOTPARALLEL:
