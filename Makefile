PYTHON ?= python3
PORT ?= 8000
INSTALL = .venv/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt
# Unlike a tracer, which would slow the tests by half, SlipCover costs nothing once a line has run.
SLIPCOVER = -m slipcover --source portal,measures,sanctions,demo --omit '*/migrations/*' --skip-covered --out $(COVERAGE)

# Tests and the demo start many processes, which would each compile the source again.
unexport PYTHONDONTWRITEBYTECODE

WORKERS ?= auto --maxprocesses 4
# DuckDB's planner makes and frees many small objects. Keeping them at hand saves a tenth of the time.
MALLOC = GLIBC_TUNABLES=glibc.malloc.tcache_count=4000:glibc.malloc.top_pad=16777216:glibc.malloc.trim_threshold=268435456

.PHONY: demo test test-fast lint benchmark

demo: .venv/product
	PLANWATCH_DATA_DIR=$${PLANWATCH_DATA_DIR:-planwatch-data} .venv/bin/planwatch demo --port $(PORT)

test: .venv/test
	$(MALLOC) .venv/bin/python $(if $(COVERAGE),$(SLIPCOVER)) -m pytest -q -n $(WORKERS) --dist worksteal $(ARGS)

# Readers, rulebooks, expressions and calculations: all that needs no database, browser or server.
test-fast:
	$(MAKE) test ARGS="-m 'not database and not live' $(ARGS)"

lint: .venv/lint
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/djlint --check --quiet templates
	PLANWATCH_DATA_DIR=.venv/data .venv/bin/mypy
	.venv/bin/lint-imports --no-logo

benchmark: .venv/test
	for each in tests/benchmarks/*_speed.py; do .venv/bin/python -m tests.benchmarks.$$(basename $$each .py) || exit; done

.venv/bin/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml constraints.txt | .venv/bin/python
	$(INSTALL) -e .
	@touch $@

.venv/test .venv/lint: .venv/%: pyproject.toml constraints.txt | .venv/bin/python
	$(INSTALL) -e '.[$*]'
	@touch $@
