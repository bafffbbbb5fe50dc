# The Python package, tested as an installed wheel, and the linters for all Python in the repository.

PY_DIR := bindings/python
PY_BUILD := $(BUILD)/python
PY_BIN := $(abspath $(VENV))/bin
PY_SOURCES := $(wildcard $(addprefix $(PY_DIR)/,*.toml crseq/*.py native/*.rs))
PYTEST := CRSEQ_WHEEL_DIR=$(abspath $(PY_BUILD))/wheel $(PY_BIN)/pytest -q -p no:cacheprovider

# Tests need no annotations.
TYPED_PYTHON = $(shell find . \( -name '.?*' -o -name tests -o -name target -o -name node_modules \
    -o -name _native -o -path ./$(BUILD) \) -prune -o -name '*.py' -print)

TEST_TARGETS += test-python test-python-packaging
LINT_TARGETS += lint-ruff lint-mypy

.PHONY: wheel test-python test-python-packaging lint-ruff lint-mypy bench-python

$(VENV)/lint-tools.stamp: $(PY_DIR)/requirements-lint.txt

$(PY_BUILD)/installed: $(PY_SOURCES) $(LIB_SOURCES) include/crseq.h $(TEST_TOOLS)
	rm -rf $(PY_BUILD)/wheel
	$(PY_BIN)/maturin build --locked --release --manifest-path $(PY_DIR)/Cargo.toml \
	    --interpreter $(PY_BIN)/python --target-dir $(abspath $(CARGO_TARGET))/python \
	    --out $(PY_BUILD)/wheel
	$(PY_BIN)/pip install --quiet --force-reinstall --no-deps $(PY_BUILD)/wheel/*.whl
	@touch $@

wheel: $(PY_BUILD)/installed
	@ls $(PY_BUILD)/wheel/*.whl

test-python: $(PY_BUILD)/installed
	$(PYTEST) $(PY_DIR)/tests --ignore $(PY_DIR)/tests/test_packaging.py

test-python-packaging: $(PY_BUILD)/installed
	$(PYTEST) $(PY_DIR)/tests/test_packaging.py

lint-ruff: $(VENV)/lint-tools.stamp
	$(PY_BIN)/ruff check .
	$(PY_BIN)/ruff format --check .

# Dask is only partly annotated.
lint-mypy: $(VENV)/lint-tools.stamp $(TEST_TOOLS)
	$(PY_BIN)/mypy --strict --cache-dir $(PY_BUILD)/mypy --untyped-calls-exclude dask \
	    --untyped-calls-exclude distributed $(TYPED_PYTHON)

$(PY_BUILD)/baseline: $(PY_DIR)/benchmarks/baseline.c include/crseq.h $(SHARED_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_SHARED)

bench-python: $(PY_BUILD)/baseline $(PY_BUILD)/installed
	$(RECORD) $(PY_BIN)/python $(PY_DIR)/benchmarks/speed.py $<
