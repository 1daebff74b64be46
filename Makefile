PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv/lowest
# Every script in benchmarks/ that can be run.
NAME ?= $(basename $(notdir $(shell grep -l '^if __name__' benchmarks/*.py)))

.PHONY: run test test-image test-lowest lint benchmark

run: .venv/compiled
	$(BIN)/clusterepi serve $(ARGS)

test: lint .venv/compiled
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

# Installs and compiles everything again as the Dockerfile does, and serves from that.
test-image: .venv/installed-dev
	$(BIN)/pytest -m image tests/serving/test_image.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -n 's/.*"\([a-z][a-z0-9-]*\)\(\[redis\]\)\{0,1\}>=\([0-9.]*\).*/\1==\3/p' pyproject.toml > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/lowest.txt --editable '.[celery,dev]'
	NUMBA_CACHE_DIR=$(LOWEST)/kernels $(LOWEST)/bin/pytest $(ARGS)

# All of them, or one: make benchmark NAME=pages ARGS=start
benchmark: .venv/installed-dev
	@failed=0; for name in $(NAME); do \
		echo "== $$name"; $(BIN)/python -m benchmarks.$$name $(ARGS) || failed=1; \
	done; exit $$failed

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) .ci/check_python.py
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_ARGS) -r requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/compiled: .venv/installed
	@echo "Compiling the kernels. This happens once, and takes about a minute."
	$(BIN)/python -c "from clusterepi.study.work import warm_up; warm_up()"
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/pip install --quiet $(PIP_ARGS) -r requirements-dev.txt
	touch $@
