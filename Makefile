PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FRONTEND := $(shell find frontend -name node_modules -prune -o -type f ! -name '*.pyc' -print)

.PHONY: run test lint lock benchmark

run: $(VENV)/.installed  ## Serve; pass options as ARGS="--port 8080"
	$(BIN)/hazop serve $(ARGS)

test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses=2 --dist=loadfile $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd frontend && PATH="$(abspath $(BIN)):$$PATH" npm run --silent check

benchmark: $(VENV)/.dev  ## ARGS=--help lists its options
	$(BIN)/python -m benchmarks $(ARGS)

LOCK := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
lock:  ## Needs uv
	$(LOCK) --extra postgres --group dev -o requirements/dev.txt
	$(LOCK) --constraint requirements/dev.txt -o requirements/run.txt

$(VENV)/.locked: requirements/run.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r requirements/run.txt
	@touch $@

$(VENV)/.installed: $(VENV)/.locked pyproject.toml $(FRONTEND)
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q hazop_app risk_engine
	@touch $@

$(VENV)/.dev: $(VENV)/.installed requirements/dev.txt
	$(BIN)/python -m pip install --quiet -r requirements/dev.txt
	@touch $@
