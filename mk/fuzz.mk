# The fuzzers of the C ABI and of the command's reader. Each runs for FUZZ_SECONDS, and keeps its
# corpus and findings in its folder under $(BUILD).

CI_TARGETS += test-fuzz-abi
LINT_TARGETS += lint-fuzz-abi lint-fuzz-reader

FUZZ_SECONDS ?= 60
# Naming the target keeps RUSTFLAGS away from build scripts, which do not link libFuzzer.
FUZZ_HOST = $(shell rustc -vV | sed -n 's/^host: //p')
FUZZ_FLAGS := -Cdebug-assertions -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table
# Builds the crate in fuzz/$(1), with the further flags $(2).
build_fuzzer = RUSTFLAGS="$(FUZZ_FLAGS) $(2)" $(CARGO) build --locked --release \
    --manifest-path fuzz/$(1)/Cargo.toml --target $(FUZZ_HOST) --target-dir $(BUILD)/fuzz-$(1)
# Runs that crate's program $(2).
run_fuzzer = $(BUILD)/fuzz-$(1)/$(FUZZ_HOST)/release/$(2) -artifact_prefix=$(BUILD)/fuzz-$(1)/
FUZZ_ABI = $(call run_fuzzer,abi,calls) -max_len=512 -len_control=0 -print_final_stats=1

.PHONY: abi-fuzzer fuzz-abi test-fuzz-abi fuzz-reader lint-fuzz-abi lint-fuzz-reader

# RUSTC_BOOTSTRAP lets a stable compiler use the address sanitizer. The input holds no magic
# numbers, so tracing comparisons would only slow the reference rule down.
abi-fuzzer:
	RUSTC_BOOTSTRAP=1 $(call build_fuzzer,abi,-Zsanitizer=address)

fuzz-abi: abi-fuzzer
	mkdir -p $(BUILD)/fuzz-abi/corpus
	$(FUZZ_ABI) -max_total_time=$(FUZZ_SECONDS) $(BUILD)/fuzz-abi/corpus

# With a fixed seed and no corpus, every run tries the same inputs, as far as it gets.
test-fuzz-abi: abi-fuzzer
	$(FUZZ_ABI) -max_total_time=30 -seed=1 -verbosity=0 -print_funcs=0

# The reader is safe Rust, so its fuzzer needs no sanitizer.
fuzz-reader:
	$(call build_fuzzer,reader,-Cllvm-args=-sanitizer-coverage-trace-compares)
	$(PYTHON) fuzz/reader/seeds.py $(BUILD)/fuzz-reader/corpus
	$(call run_fuzzer,reader,reader) -max_total_time=$(FUZZ_SECONDS) -timeout=10 \
	    -dict=fuzz/reader/words.dict $(BUILD)/fuzz-reader/corpus

lint-fuzz-abi lint-fuzz-reader: lint-fuzz-%:
	$(CARGO) fmt --manifest-path fuzz/$*/Cargo.toml --check
	$(CARGO) clippy --locked --manifest-path fuzz/$*/Cargo.toml --no-default-features \
	    --target-dir $(CARGO_TARGET) -- -D warnings
