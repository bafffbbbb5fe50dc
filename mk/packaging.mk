# Programs built outside this tree, against an install, the repository and the packaged crate.

TEST_TARGETS += $(call on_elf,test-packaging)
CI_TARGETS += test-release-install
LINT_TARGETS += lint-shell

.PHONY: test-packaging test-release-install lint-shell

test-packaging: libraries cli-for-tests $(TEST_TOOLS)
	CC='$(CC)' CRSEQ=$(CARGO_TARGET)/debug/crseq \
	    $(VENV)/bin/python -m unittest discover --verbose --start-directory tests/packaging

test-release-install: all
	$(MAKE) --no-print-directory install CARGO=false PREFIX=$(abspath $(BUILD))/prefix
	$(call expect_output,$(BUILD)/prefix/bin/crseq generate 5 --format hex,fb5cc520)

lint-shell: $(TEST_TOOLS)
	$(VENV)/bin/shellcheck .ci/run packaging/*.sh tests/*/*.sh bindings/*.sh bindings/*/tests/*.sh
