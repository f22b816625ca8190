PYTHON ?= python3
BIN := .venv/bin
JS := tests/javascript
# Node comes from a Python package, and its tools look for it on the PATH.
WITH_NODE := PATH="$(CURDIR)/$(BIN):$$PATH"
PRETTIER := $(WITH_NODE) $(JS)/node_modules/.bin/prettier --log-level warn --print-width 120 \
	'assets/**/*.{js,ts}' '$(JS)/*.js'

# Bytecode is kept, since the tests start many processes, and each would compile the project anew.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n 2 --dist loadfile --no-loadscope-reorder

.PHONY: run test quick lint format

run: .venv/run.stamp
	$(BIN)/tsp-explorer $(ARGS)

test: .venv/test.stamp $(JS)/node_modules
	$(BIN)/node --test '$(JS)/*.test.js'
	$(PYTEST) $(ARGS)

quick: .venv/test.stamp $(JS)/node_modules
	$(BIN)/node --test '$(JS)/*.test.js'
	$(PYTEST) --ignore tests/web/browser -m "not slow" $(ARGS)

lint: .venv/lint.stamp $(JS)/node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(WITH_NODE) $(JS)/node_modules/.bin/eslint --config $(JS)/eslint.config.js assets $(JS)
	$(WITH_NODE) $(JS)/node_modules/.bin/tsc --project $(JS)
	$(PRETTIER) --check

format: .venv/lint.stamp $(JS)/node_modules
	$(BIN)/ruff format .
	$(PRETTIER) --write

$(JS)/node_modules: $(JS)/package-lock.json | .venv/test.stamp
	cd $(JS) && $(WITH_NODE) npm ci --silent --ignore-scripts --no-audit --no-fund
	@touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/test.stamp .venv/lint.stamp: .venv/%.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@touch $@ .venv/run.stamp
