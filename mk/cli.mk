# The tests of the command that cargo does not run, its benchmark, and the fuzzer of its reader.

TEST_TARGETS += test-cli
CI_TARGETS += test-cli-memory-files test-cli-captures test-cli-system-tools
APT_PACKAGES += iverilog srecord sigrok-cli busybox strace
LINT_TARGETS += lint-fuzz-reader

FUZZ_SECONDS ?= 60
READER_FUZZ := $(BUILD)/fuzz-reader
READER_FUZZ_CRATE := --manifest-path fuzz/reader/Cargo.toml
CLI_UNITTEST := CRSEQ=$(CARGO_TARGET)/debug/crseq PYTHONPATH=tests/cli $(VENV)/bin/python -m unittest

.PHONY: cli-for-tests test-cli test-cli-memory-files bench-cli fuzz-reader lint-fuzz-reader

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
	$(call record_rounds,6) $(CARGO) bench --locked --features cli --bench cli

.PHONY: bench-reader
bench-reader:
	CAPTURE_MB="100 1000" $(RECORD) $(CARGO) bench --locked --features cli --bench reader

# The reader is safe Rust, so the fuzzer needs coverage but no sanitizer, and builds on stable.
fuzz-reader: HOST = $(shell rustc -vV | sed -n 's/^host: //p')
fuzz-reader:
	RUSTFLAGS="-Cpasses=sancov-module -Cdebug-assertions -Cllvm-args=-sanitizer-coverage-level=4 \
	    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
	    -Cllvm-args=-sanitizer-coverage-trace-compares" \
	    $(CARGO) build --locked $(READER_FUZZ_CRATE) --release --target $(HOST) --target-dir $(READER_FUZZ)
	$(PYTHON) fuzz/reader/seeds.py $(READER_FUZZ)/corpus
	$(READER_FUZZ)/$(HOST)/release/reader $(READER_FUZZ)/corpus -max_total_time=$(FUZZ_SECONDS) \
	    -timeout=10 -dict=fuzz/reader/words.dict -artifact_prefix=$(READER_FUZZ)/

lint-fuzz-reader:
	$(CARGO) fmt $(READER_FUZZ_CRATE) --check
	$(CARGO) clippy --locked $(READER_FUZZ_CRATE) --no-default-features --target-dir $(CARGO_TARGET) \
	    -- -D warnings
