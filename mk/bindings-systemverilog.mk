# The SystemVerilog package, under Verilator.

SV_DIR := bindings/systemverilog
SV_BUILD := $(BUILD)/systemverilog
# Verilator builds in a folder of its own, so the paths are absolute.
VERILATOR_LINK = -CFLAGS -I$(abspath include) -LDFLAGS '-L$(abspath $(LIB_DIR)) $(LINK_SHARED)'

CI_TARGETS += test-systemverilog
APT_PACKAGES += verilator

.PHONY: test-systemverilog

# The models are built without optimisation, which would take far longer than they run.
$(SV_BUILD)/%/simulate: $(SV_DIR)/%.sv $(SV_DIR)/crseq_pkg.sv $(SV_DIR)/crseq_dpi.c \
    include/crseq.h | $(SHARED_LIB)
	rm -rf $(@D) && mkdir -p $(@D)
	$(CC) -std=c99 $(C_WARNINGS) -Wconversion -Iinclude -fsyntax-only $(SV_DIR)/crseq_dpi.c
	MAKEFLAGS= verilator --binary -j 2 --Mdir $(@D) -o $(@F) --top-module $(*F) \
	    -MAKEFLAGS '-s OPT_FAST=-O0 OPT_GLOBAL=-O0' $(VERILATOR_LINK) \
	    $(SV_DIR)/crseq_pkg.sv $< $(abspath $(SV_DIR)/crseq_dpi.c)

test-systemverilog: $(SV_BUILD)/loopback_tb/simulate $(SV_BUILD)/tests/package_tb/simulate
	$(SV_BUILD)/loopback_tb/simulate >$(SV_BUILD)/loopback.log || ! cat $(SV_BUILD)/loopback.log
	grep -x '20000 bits, 1 error, 0 slips' $(SV_BUILD)/loopback.log
	$(SV_BUILD)/tests/package_tb/simulate +vectors=tests/vectors.txt
	sh $(SV_DIR)/tests/refusals.sh $(SV_BUILD)/tests/package_tb/simulate
