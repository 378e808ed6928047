PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# Without bytecode, every command would compile its libraries afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test validate lint benchmarks setup browser

demo: setup
	rm -rf out/demo
	$(BIN)/trackproof demo --out out/demo

test: setup browser
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadgroup -m "not validate"

validate: setup browser
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadgroup -m validate -rP

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmarks: setup browser
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[benchmarks]'
	$(BIN)/python -m benchmarks $(ONLY)

setup: $(READY)
	@sh scripts/pango.sh $(BIN)/python

browser:
	@sh scripts/chromium.sh

$(READY): pyproject.toml constraints.txt
	sh scripts/venv.sh $(PYTHON)
	touch $@
