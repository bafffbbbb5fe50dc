# `make demo` shows the library at work and `make test` tests it; `make test-quick` is the first part
# of that. Each file in mk/ holds one job, and adds its targets and Debian packages to the lists below.

CARGO ?= cargo
PYTHON ?= python3
BUILD := build
VENV := $(BUILD)/venv
TEST_TOOLS := $(VENV)/test-tools.stamp
CARGO_TARGET := $(or $(CARGO_TARGET_DIR),target)

# Needs only cargo, and a C and a C++ compiler.
QUICK_TARGETS :=
# Also needs git and Python, but no root.
TEST_TARGETS :=
# Also needs APT_PACKAGES, which .ci/run installs.
CI_TARGETS :=
APT_PACKAGES :=
LINT_TARGETS :=

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

# Most steps keep only one core busy, so `make test` runs two at once unless -j says otherwise. The
# make of macOS cannot keep their output apart, and runs them in turn.
OUTPUT_SYNC := $(if $(filter output-sync,$(.FEATURES)),--output-sync=target)
ifeq ($(MAKECMDGOALS),test)
MAKEFLAGS += $(if $(OUTPUT_SYNC),--jobs=2)
endif
# Some tests copy the tree while others run, so none may write there.
export PYTHONDONTWRITEBYTECODE := 1

# The other files use the names that this one defines.
include mk/library.mk
include $(filter-out mk/library.mk,$(sort $(wildcard mk/*.mk)))

.PHONY: all test-quick test test-ci lint apt-packages clean

all: libraries

test-quick: $(QUICK_TARGETS)
	@echo "make test-quick: all passed"

# A second make keeps the quick part first under -j too.
test: test-quick
	@$(MAKE) --no-print-directory $(OUTPUT_SYNC) $(TEST_TARGETS)
	@echo "make test: all passed"

test-ci: $(CI_TARGETS)

lint: $(LINT_TARGETS)

apt-packages:
	@echo $(sort $(APT_PACKAGES))

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

# Installs the lists of requirements that a stamp depends on.
$(VENV)/%.stamp: | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet $(addprefix --requirement ,$^)
	touch $@

# One install, since two at once could both write a package that they share.
$(TEST_TOOLS): bindings/python/requirements-test.txt tests/cli/requirements.txt \
    tests/packaging/requirements.txt

clean:
	rm -rf $(BUILD)
	$(CARGO) clean
