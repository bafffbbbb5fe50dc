# The crate's own tests, linters, benchmarks and header.

NEXT_BIT := $(BUILD)/bench/next_bit
BENCH_PROGRAMS := $(NEXT_BIT)-static $(NEXT_BIT)-shared

# First, since its results say the most.
QUICK_TARGETS := test-rust $(QUICK_TARGETS)
CI_TARGETS += test-benches
TEST_TARGETS += test-rust-units test-rust-no-std test-header-current
LINT_TARGETS += lint-rust

.PHONY: test-rust test-rust-units test-rust-no-std test-header-current test-slow lint-rust bench \
    test-benches bench-change bench-analysis chart header

test-rust:
	$(CARGO) test --locked --features cli --test '*'

# Not quick, since they build the library and the command a second time. Under -j, rustdoc would warn
# that it cannot reach the job server that MAKEFLAGS names.
test-rust-units:
	$(CARGO) test --locked --features cli --lib --bins
	MAKEFLAGS= $(CARGO) test --locked --features cli --doc

# It has smaller tables and buffers. In a shared folder, each build would replace the other's rlib.
test-rust-no-std:
	$(CARGO) test --locked --no-default-features --test generator --test checker \
	    --target-dir $(CARGO_TARGET)/no-std

test-slow:
	$(CARGO) test --locked --features cli --test generator -- --ignored
	for seed in $$(seq 20); do \
	    CRSEQ_TEST_SEED=$$seed $(CARGO) test --locked --features cli --test checker -- -q || exit; \
	done

lint-rust: $(NEXT_BIT)-static
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --lib --bins --tests --bench '*' --features cli,header,bench-change \
	    -- -D warnings
	$(CARGO) clippy --locked --profile firmware --no-default-features --features panic-handler -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --lib --no-deps

$(NEXT_BIT)-%: benches/speed/next_bit.c include/crseq.h $(SHARED_LIB) $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(if $(filter static,$*),$(LINK_STATIC),$(LINK_SHARED))

# Runs a benchmark, and writes the figures that it prints into docs/performance.md.
RECORD = $(PYTHON) benches/record.py $@
# The same for one of criterion's, which it runs so many times over.
record_repeats = $(RECORD) $(PYTHON) benches/tables.py $@ $(or $(REPEATS),$(1))
WITH_PROGRAMS := env CRSEQ_BENCH_PROGRAMS=$(abspath $(BUILD)/bench)
SPEED = $(WITH_PROGRAMS) $(CARGO) bench --locked --bench speed

# Runs each case once. The tests' build serves, since nothing is timed.
test-benches: $(BENCH_PROGRAMS)
	$(WITH_PROGRAMS) CAPTURE_MB=1 $(CARGO) test --locked --features cli --bench '*'

# With ROWS="'PCR3 65' seek", it only prints the cases whose names hold one of those.
bench: $(BENCH_PROGRAMS)
ifdef ROWS
	$(SPEED) -- "$$(printf '%s\n' $(ROWS) | tr ' ' . | paste -s -d '|' -)"
else
	$(call record_repeats,14) $(SPEED)
	$(MAKE) chart
endif

# The first run saves a baseline, and each later one says what has changed by more than the noise.
bench-change:
	$(CARGO) bench --locked --bench speed -- '^(fill|seek|locate|checker)/[^ ]+ (31|127)(, clean)?$$' \
	    $(if $(wildcard $(CARGO_TARGET)/criterion/fill/*/before),--baseline,--save-baseline) before

bench-analysis:
	ANALYSIS_ORDERS=27 $(call record_repeats,2) $(CARGO) bench --locked --bench analysis

chart:
	$(PYTHON) benches/headlines.py README.md docs/images/speed.svg

# Only a check, so that no test has to wait for cbindgen or be built again with it.
GENERATE_HEADER = generated=$$($(CARGO) check --locked --profile test --lib --features header \
    --message-format json-render-diagnostics \
    | sed -n 's/.*"CRSEQ_GENERATED_HEADER","\([^"]*\)".*/\1/p') && test -s "$$generated"

header:
	$(GENERATE_HEADER) && cp "$$generated" include/crseq.h

test-header-current:
	@$(GENERATE_HEADER) && diff -u include/crseq.h "$$generated" || \
	    { echo 'include/crseq.h is stale; run `make header`' >&2; exit 1; }
	@echo "test include/crseq.h is current ... ok"
