# The C tests and examples. Each checks itself and exits with a failure if something is wrong.

C_WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -pedantic -Werror
C_BUILD = $(CC) -std=c99 -O2 -g $(C_WARNINGS) -Iinclude $(CFLAGS) -o $@ $<
LINK_SHARED := -L$(LIB_DIR) -lcrseq -Wl,-rpath,$(abspath $(LIB_DIR))
LINK_STATIC := $(STATIC_LIB) $(STATIC_LIBS)

C_HEADERS := include/crseq.h $(wildcard tests/c/*.h examples/*.h)
C_TESTS := $(basename $(notdir $(wildcard tests/c/*.c)))
SHARED_C_TESTS := $(C_TESTS:%=$(BUILD)/c/%-shared)
STATIC_C_TESTS := $(C_TESTS:%=$(BUILD)/c/%-static)
# They need the --wrap of GNU ld or lld.
WRAPPED_C_TESTS := $(if $(filter-out Darwin,$(SYSTEM)),$(BUILD)/c/starved $(BUILD)/c/signals)
WRAP_starved := malloc calloc realloc posix_memalign pthread_create sched_getaffinity
WRAP_signals := pthread_create
EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))

QUICK_TARGETS += test-header test-c test-examples
CI_TARGETS += test-valgrind test-loads test-spandsp
APT_PACKAGES += valgrind libspandsp-dev

.PHONY: demo test-header test-c test-examples test-valgrind test-loads test-spandsp

$(BUILD)/c/%-shared: tests/c/%.c $(C_HEADERS) $(SHARED_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_SHARED) -pthread

$(BUILD)/c/%-static: tests/c/%.c $(C_HEADERS) $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_STATIC) -pthread

$(WRAPPED_C_TESTS): $(BUILD)/c/%: tests/c/wrapped/%.c $(C_HEADERS) $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_STATIC) $(foreach name,$(WRAP_$*),-Wl,--wrap=$(name))

$(BUILD)/c/spandsp: tests/c/others/spandsp.c $(C_HEADERS) $(SHARED_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_SHARED) -lspandsp

$(BUILD)/c/fills: tests/c/traced/fills.c $(C_HEADERS) $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_STATIC)

$(BUILD)/examples/%: examples/%.c $(C_HEADERS) $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_STATIC)

demo: $(BUILD)/examples/demo
	@$<

# Runs each prerequisite behind the given command, and stops at the first that fails. Only that one's
# output is shown, since the others tell of errors that they made on purpose.
run_each = @test -n '$^' && for program in $^; do \
    output=$$($(1) $$program 2>&1) || { echo "$$output"; echo "test $$program ... FAILED"; exit 1; }; \
    echo "test $$program ... ok"; done
# Runs a command that must succeed and print the given text.
expect_output = @output=$$($(1)) && test "$$output" = '$(2)' || { echo "$$output"; \
    echo 'test $@ ... FAILED: expected $(2)'; exit 1; }

test-header:
	$(CC) -std=c89 $(C_WARNINGS) -fsyntax-only -x c include/crseq.h
	$(CC) -std=c89 $(C_WARNINGS) -DCRSEQ_FIRMWARE -ffreestanding -fsyntax-only -x c include/crseq.h
	$(CXX) -std=c++11 -Wall -Wextra -pedantic -Werror -fsyntax-only -x c++ include/crseq.h

test-c: $(SHARED_C_TESTS) $(STATIC_C_TESTS) $(WRAPPED_C_TESTS)
	$(call run_each,)

# The README shows the first program, which has no room to check itself.
test-examples: $(EXAMPLES)
	$(call run_each,)
	$(call expect_output,$(BUILD)/examples/first,ffffc8ff)

test-spandsp: $(BUILD)/c/spandsp
	$(call run_each,)

# Both libraries hold the same code, so one serves.
test-valgrind: $(SHARED_C_TESTS)
	$(call run_each,valgrind --quiet --error-exitcode=1 --leak-check=full)

test-loads: $(BUILD)/c/fills
	valgrind --tool=lackey --trace-mem=yes $< 2>&1 | grep -v '^I' | awk -f tests/c/traced/loads.awk
