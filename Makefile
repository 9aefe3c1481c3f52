# Each target sets up what it needs in .venv. Pass options with ARGS, as in: make verify ARGS=--full
PYTHON ?= python3
BIN := .venv/bin

.PHONY: verify baseline faults branches references test bench mutation lint wheel-check lowest docs thorough

verify: .venv/with-product
	@$(BIN)/peririchards verify $(ARGS)

baseline: .venv/with-product
	$(BIN)/peririchards verify --save-baseline baseline.json

faults: .venv/with-product
	@$(BIN)/python tests/faults/hunt.py $(ARGS)

branches: .venv/with-product
	@$(BIN)/python tests/faults/branches.py $(ARGS)

references: .venv/with-product
	@$(BIN)/python -m peririchards.verify.recompute

test: .venv/with-test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

bench: .venv/with-bench
	@$(BIN)/python -m benchmarks $(ARGS)

mutation: .venv/with-test .venv/with-mutation
	@$(BIN)/python tests/mutation/measure.py $(ARGS)

# What is too slow for every change. SEED draws the mutants.
SEED ?= $(shell git log -1 --format=%ct)
thorough: .venv/with-adapters
	$(MAKE) faults ARGS=
	$(MAKE) test ARGS="-m slow"
	$(MAKE) lowest ARGS=--all
	mkdir -p results
	$(MAKE) -s mutation ARGS="--sample 120 --seed $(SEED)" > results/mutants.jsonl

lint: .venv/with-test .venv/with-lint build/typing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/basedpyright --pythonpath $(BIN)/python
	PYTHONPATH=build/typing $(BIN)/lint-imports

docs: .venv/with-docs build/typing
	$(BIN)/mkdocs build --strict

# Tools that read the source without importing it need the folders under their installed names.
.PHONY: build/typing
build/typing:
	@mkdir -p $@/peririchards
	@for each in *.py cli examples manufactured model oracle report solver verify; do ln -sfn ../../../$$each $@/peririchards/$$each; done

lowest: | $(BIN)/pip
	bash .ci/lowest $(BIN)/python $(ARGS)

wheel-check: .venv/with-lint
	bash .ci/wheel-check $(BIN)/python

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/with-product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/with-product
