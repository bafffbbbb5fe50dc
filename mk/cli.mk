# The tests of the command that cargo does not run, and its benchmarks.

TEST_TARGETS += test-cli
CI_TARGETS += test-cli-memory-files test-cli-captures test-cli-system-tools
APT_PACKAGES += iverilog srecord sigrok-cli busybox strace

CLI_UNITTEST := CRSEQ=$(CARGO_TARGET)/debug/crseq PYTHONPATH=tests/cli $(VENV)/bin/python -m unittest

.PHONY: cli-for-tests test-cli test-cli-memory-files bench-cli

# The same build as test-rust's, so nothing is compiled twice.
cli-for-tests:
	$(CARGO) test --locked --features cli --test cli --no-run

test-cli: cli-for-tests $(TEST_TOOLS)
	$(CLI_UNITTEST) test_process test_sigmf test_arrays

test-cli-memory-files: cli-for-tests | $(VENV)/bin/pip
	$(CLI_UNITTEST) test_memory_files

.PHONY: test-cli-captures
test-cli-captures: cli-for-tests | $(VENV)/bin/pip
	$(CLI_UNITTEST) test_captures

.PHONY: test-cli-system-tools
test-cli-system-tools: cli-for-tests | $(VENV)/bin/pip
	$(CLI_UNITTEST) test_system_tools

CI_TARGETS += test-cli-page
APT_PACKAGES += chromium fonts-dejavu-core

$(VENV)/cli-page.stamp: tests/cli/requirements-page.txt

.PHONY: test-cli-page
test-cli-page: cli-for-tests $(VENV)/cli-page.stamp
	$(CLI_UNITTEST) test_page

bench-cli:
	$(call record_repeats,6) $(CARGO) bench --locked --features cli --bench cli

.PHONY: bench-reader
bench-reader:
	CAPTURE_MB="100 1000" $(RECORD) $(CARGO) bench --locked --features cli --bench reader
