PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test verify lint openquake

demo: .venv/installed
	$(BIN)/damquake run examples/east-bay.yaml --out results/east-bay
	@echo "Open results/east-bay/report.html in a browser."

test: .venv/installed-dev
	$(BIN)/pytest -n auto -m "not verification"

# Comparisons with other programs, and drills that kill services. See docs/verification.md.
verify: .venv/installed-dev
	$(BIN)/pytest -n auto -m verification

# Then set DAMQUAKE_OPENQUAKE_PYTHON to .venv-openquake/bin/python.
openquake: .venv-openquake/installed

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf breaking --against proto/released.binpb
	$(BIN)/python proto/generate.py --check

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) ".[dev]"
	touch $@

.venv-openquake/installed: tests/openquake/install.sh tests/openquake/requirements.txt
	PYTHON=$(PYTHON) bash tests/openquake/install.sh .venv-openquake
	touch $@
