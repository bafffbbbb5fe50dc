# Programs built outside this tree, against an install, the repository and the packaged crate.

TEST_TARGETS += $(call on_elf,test-packaging)
CI_TARGETS += test-release-install
LINT_TARGETS += lint-shell

PACKAGING_TOOLS := $(VENV)/packaging-tests.stamp

.PHONY: test-packaging test-release-install lint-shell

$(PACKAGING_TOOLS): tests/packaging/requirements.txt | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --requirement $<
	touch $@

test-packaging: libraries cli-for-tests $(PACKAGING_TOOLS)
	CC='$(CC)' CRSEQ=$(CARGO_TARGET)/debug/crseq \
	    $(VENV)/bin/python -m unittest discover --verbose --start-directory tests/packaging

test-release-install: all
	$(MAKE) --no-print-directory install CARGO=false PREFIX=$(abspath $(BUILD))/prefix
	$(call expect_output,$(BUILD)/prefix/bin/crseq generate 5 --format hex,fb5cc520)

lint-shell: $(PACKAGING_TOOLS)
	$(VENV)/bin/shellcheck .ci/run packaging/*.sh tests/*/*.sh bindings/*.sh bindings/*/tests/*.sh
