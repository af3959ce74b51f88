# `make` installs into .venv and regenerates the headline tables. docs/workflow.md and
# docs/contributing.md list the other targets.

PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALLED := .venv/installed

# Packages get their bytecode as they are first used. Without it every job would start seconds later.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: headline paper reruns companions beyond extensions setup test lint docs benchmark benchmark-paper test-cluster test-install lock

headline paper reruns companions beyond extensions: $(INSTALLED)
	@$(BIN)/python -m tailcut.study.engine.console --cores $(CORES) $@

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "tailcut needs Python 3.11 or later, and $(PYTHON) is too old or missing ($$($(PYTHON) --version 2>&1))." \
			"Name another: make PYTHON=python3.12" >&2; exit 1; }
	@echo "Installing tailcut into .venv, which takes a minute or two."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check \
		--constraint requirements.lock --editable '.[docs,grid,workflow,test]'
	@touch $@

test: lint docs
	$(BIN)/python -m pytest --quiet --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow/rules

docs: $(INSTALLED)
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --conf-dir docs/site --doctree-dir build/doctrees . build/site
	@echo "The manual is build/site/index.html."

benchmark: $(INSTALLED)
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python benchmarks/speed.py

benchmark-paper: $(INSTALLED)
	$(BIN)/python benchmarks/whole_paper.py

test-cluster: $(INSTALLED)
	bash tests/cluster/run.sh

test-install: $(INSTALLED)
	bash tests/install/run.sh

# Needs uv.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		--output-file requirements.lock pyproject.toml
