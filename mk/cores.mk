# The FPGA cores: against the library under Verilator, under Icarus before and after synthesis, and
# their size and speed.

CORES := $(wildcard $(SV_DIR)/rtl/*.sv)
CORES_BUILD := $(BUILD)/cores
ICE40_CELLS = $(dir $(realpath $(shell command -v yosys)))../share/yosys/ice40/cells_sim.v

CI_TARGETS += test-cores
LINT_TARGETS += lint-cores
APT_PACKAGES += verilator iverilog yosys

.PHONY: test-cores test-cores-every-width test-cores-short test-cores-long test-cores-parameters \
    test-cores-source test-cores-netlist lint-cores bench-cores

# Each part keeps only one core busy.
test-cores: $(SHARED_LIB) cli-for-tests
	@$(MAKE) --no-print-directory --jobs=2 $(OUTPUT_SYNC) \
	    $(addprefix test-cores-,short long netlist source parameters)

CORES_MODEL_long := -GLONG_PERIODS=1
CORES_MODEL_every-width := -GEVERY_WIDTH=1

$(CORES_BUILD)/%/simulate: $(SV_DIR)/tests/cores_under_test.sv $(SV_DIR)/tests/cores.cpp $(CORES) \
    include/crseq.h | $(SHARED_LIB)
	rm -rf $(@D) && mkdir -p $(@D)
	MAKEFLAGS= verilator --cc --exe --build --Mdir $(@D) -o $(@F) --top-module cores_under_test \
	    -Wno-MULTIDRIVEN $(CORES_MODEL_$*) -MAKEFLAGS '-s OPT_FAST=-O1 OPT_GLOBAL=-O0' \
	    $(VERILATOR_LINK) $< $(CORES) $(abspath $(SV_DIR)/tests/cores.cpp) >/dev/null

test-cores-short test-cores-long test-cores-every-width: test-cores-%: $(CORES_BUILD)/%/simulate
	$< $*

test-cores-parameters:
	sh $(SV_DIR)/tests/parameters.sh $(CORES)

# The order and width are those of link_tb.sv.
$(CORES_BUILD)/words.mem:
	mkdir -p $(@D)
	$(CARGO_TARGET)/debug/crseq generate balanced17 --width 64 --lsb-first -o $@

$(CORES_BUILD)/%.v: $(CORES)
	mkdir -p $(@D)
	yosys -q -p 'read_verilog -defer -sv $(CORES); chparam -set ORDER 17 $$abstract\$*' \
	    -p 'synth_ice40 -top $*; splitnets; write_verilog -noattr $@'

$(CORES_BUILD)/link-source: $(SV_DIR)/tests/link_tb.sv $(CORES)
	mkdir -p $(@D)
	iverilog -g2012 -s link_tb -o $@ $^

$(CORES_BUILD)/link-netlist: $(SV_DIR)/tests/link_tb.sv $(CORES_BUILD)/crseq_generator_core.v \
    $(CORES_BUILD)/crseq_checker_core.v
	iverilog -g2012 -s link_tb -o $@ -DNETLIST -DNO_ICE40_DEFAULT_ASSIGNMENTS $(ICE40_CELLS) $^

test-cores-source test-cores-netlist: test-cores-%: $(CORES_BUILD)/link-% $(CORES_BUILD)/words.mem
	$(call expect_output,vvp -n $< +words=$(CORES_BUILD)/words.mem,the link passed)
	@echo "test the link of the cores' $* ... ok"

# The cores themselves are linted at several parameters by test-cores-parameters.
lint-cores: $(CORES_BUILD)/long/simulate
	verilator --lint-only --timing --top-module link_tb $(SV_DIR)/tests/link_tb.sv $(CORES)
	verilator --lint-only -Wno-MULTITOP benches/cores/designs.sv $(CORES)
	$(CXX) -std=c++14 $(CPP_WARNINGS) -fsyntax-only -Iinclude -isystem $(<D) \
	    -isystem $$(verilator --getenv VERILATOR_ROOT)/include $(SV_DIR)/tests/cores.cpp

bench-cores:
	$(call require,yosys nextpnr-ice40,yosys nextpnr-ice40)
	$(PYTHON) benches/cores/measure.py $(CORES_BUILD)/bench $(CORES) benches/cores/designs.sv
