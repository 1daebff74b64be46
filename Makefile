PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmark

run: .venv/compiled
	$(BIN)/clusterepi serve $(ARGS)

test: lint .venv/compiled
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks.engine $(ARGS)

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/compiled: .venv/installed
	@echo "Compiling the kernels. This happens once, and takes about a minute."
	$(BIN)/python -c "from clusterepi.study.work import warm_up; warm_up()"
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
