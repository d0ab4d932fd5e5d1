PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test verify lint generate openquake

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

# After a change to a study's keys, to results or to a contract. See docs/contributing.md.
generate: .venv/installed-dev
	$(BIN)/python -m tools.generate

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf breaking --against proto/released.binpb
	$(BIN)/python -m tools.generate --check

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) .
	touch $@

.venv/installed-dev: .venv/installed
	$(INSTALL) ".[dev]"
	touch $@

.venv-openquake/installed: tools/openquake/install.sh tools/openquake/requirements.txt
	PYTHON=$(PYTHON) bash tools/openquake/install.sh .venv-openquake
	touch $@
