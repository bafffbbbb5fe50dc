# The library without std, a heap or threads. Its tests run here on the host, with no C library, and
# mk/cross.mk runs them again on a Cortex-M4.

# The rules to build, with commas between them. Each choice has folders of its own.
CRSEQ_RULES ?=
ALL_RULES := pcr3 pcr4 plain balanced prbs
comma := ,
FIRMWARE_RULES := $(or $(subst $(comma), ,$(CRSEQ_RULES)),$(ALL_RULES))
RULES_SUFFIX := $(subst $(comma),-,$(CRSEQ_RULES:%=-%))

FIRMWARE_DIR := $(BUILD)/firmware$(RUST_TARGET:%=-%)$(RULES_SUFFIX)
FIRMWARE_CARGO_TARGET := $(LIB_CARGO_TARGET)$(RULES_SUFFIX)
FIRMWARE_LIB := $(FIRMWARE_DIR)/libcrseq.a

# What starts a program and prints for it, the flags that this needs, and what runs the program.
BOARD := tests/firmware/board_linux.c
BOARD_FLAGS := -static -fno-stack-protector
BOARD_RUNNER :=
FIRMWARE_PROGRAMS := $(addprefix $(FIRMWARE_DIR)/,vectors \
    $(if $(filter balanced,$(FIRMWARE_RULES)),link_test))
# The most that init and fill may take, in KiB. The lower limits show that code is really left out.
FILL_CODE_LIMIT-prbs := 8
FILL_CODE_LIMIT-balanced := 8
FILL_CODE_LIMIT-pcr4 := 10
FILL_CODE_LIMIT-plain-pcr3 := 18
FILL_CODE_LIMIT := $(or $(FILL_CODE_LIMIT$(or $(RULES_SUFFIX),-all)),23)
FIRMWARE_HEADERS := include/crseq.h examples/firmware/board.h tests/firmware/rules.h
FIRMWARE_INCLUDES := -Iinclude -Iexamples/firmware -I$(BUILD)/firmware
FIRMWARE_BUILD = $(CC) -std=c99 -Os $(C_WARNINGS) $(FIRMWARE_INCLUDES) -DCRSEQ_FIRMWARE \
    $(patsubst %,-DWITHOUT_%,$(filter-out $(FIRMWARE_RULES),$(ALL_RULES))) \
    -ffreestanding -nostdlib -Wl,--gc-sections $(BOARD_FLAGS) -o $@ $< $(BOARD) $(FIRMWARE_LIB)
VECTORS_TABLE := $(BUILD)/firmware/vectors.inc

TEST_TARGETS += $(call on_elf,test-firmware test-firmware-rules test-stack)

.PHONY: firmware test-firmware test-firmware-rules test-stack
firmware: $(FIRMWARE_LIB)

$(FIRMWARE_LIB): $(LIB_SOURCES) packaging/prelink.sh
	CRSEQ_RULES='$(CRSEQ_RULES)' $(CARGO) rustc --locked --profile firmware --no-default-features \
	    --features panic-handler --lib --crate-type staticlib $(CARGO_CROSS) \
	    --target-dir $(FIRMWARE_CARGO_TARGET)
	mkdir -p $(@D)
	$(PRELINK) $(FIRMWARE_CARGO_TARGET)$(RUST_TARGET:%=/%)/firmware/libcrseq.a $@

# A board has no files, so the vectors are compiled in.
$(VECTORS_TABLE): tests/vectors.txt tests/firmware/vectors.awk
	mkdir -p $(@D)
	awk -f tests/firmware/vectors.awk $< >$@

$(FIRMWARE_DIR)/%: examples/firmware/%.c $(FIRMWARE_HEADERS) $(BOARD) $(FIRMWARE_LIB)
	$(FIRMWARE_BUILD)

$(FIRMWARE_DIR)/%: tests/firmware/%.c $(FIRMWARE_HEADERS) $(BOARD) $(FIRMWARE_LIB) $(VECTORS_TABLE)
	$(FIRMWARE_BUILD)

test-firmware: $(FIRMWARE_PROGRAMS) | $(FIRMWARE_DIR)/stack
	$(call run_each,$(BOARD_RUNNER))
	$(BOARD_RUNNER) $(FIRMWARE_DIR)/stack
	CC='$(CC)' sh tests/firmware/code_size.sh $(FIRMWARE_LIB) $(FILL_CODE_LIMIT)

# Each rule is left out at least once, and each engine is also built alone.
test-firmware-rules: $(VECTORS_TABLE)
	@set -e; for rules in prbs balanced pcr4 plain,pcr3; do echo "firmware with only $$rules:"; \
	    $(MAKE) --no-print-directory --silent test-firmware CRSEQ_RULES=$$rules; done

# The same measurement of the full library. Lazy binding would add its own stack to the figures.
$(LIB_DIR)-tests/stack: tests/firmware/stack.c tests/firmware/board_hosted.c $(FIRMWARE_HEADERS) \
    $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(FIRMWARE_INCLUDES) tests/firmware/board_hosted.c $(LINK_STATIC) -Wl,-z,now

test-stack: $(LIB_DIR)-tests/stack
	$(BOARD_RUNNER) $<
