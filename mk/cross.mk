# The tests on other processors, under qemu, built by the oldest supported Rust. They download about
# 300 MB once, and so are in neither `make test` nor CI.

CROSS_BIN := $(abspath $(BUILD))/cross/toolchain/bin
CROSS_PACKAGES := qemu-user gcc-arm-none-eabi gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
    gcc-arm-linux-gnueabihf libc6-dev-armhf-cross gcc-i686-linux-gnu libc6-dev-i386-cross \
    gcc-s390x-linux-gnu libc6-dev-s390x-cross

# With CROSS_RUST=rustup, the cargo and qemu-system-arm on PATH serve, and nothing is downloaded.
CROSS_RUST ?= debian
ifeq ($(CROSS_RUST),debian)
CROSS_TOOLS := $(CROSS_BIN)/rustc
CROSS_ENV := PATH='$(CROSS_BIN)':"$$PATH" CARGO_TARGET_DIR=$(BUILD)/cross/target
# Debian has no ready-made core library for a Cortex-M.
BUILD_CORE := RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=core
endif

# The Rust target, the prefix of the C tools, the emulator and the kernel that must be chosen.
CROSS_aarch64 := aarch64-unknown-linux-gnu aarch64-linux-gnu qemu-aarch64 neon
CROSS_armv7 := armv7-unknown-linux-gnueabihf arm-linux-gnueabihf qemu-arm portable
CROSS_i686 := i686-unknown-linux-gnu i686-linux-gnu qemu-i386 portable
CROSS_s390x := s390x-unknown-linux-gnu s390x-linux-gnu qemu-s390x portable
CROSS_LINUX := $(addprefix test-cross-,aarch64 armv7 i686 s390x)

cross_target = $(word 1,$(CROSS_$*))
cross_cc = $(word 2,$(CROSS_$*))-gcc
cross_runner = $(word 3,$(CROSS_$*)) -L /usr/$(word 2,$(CROSS_$*))
require = @for tool in $(1); do command -v $$tool >/dev/null || \
    { echo "$$tool is missing. Install: $(or $(2),$(CROSS_PACKAGES))" >&2; exit 1; }; done

.PHONY: test-cross $(CROSS_LINUX) test-cortex-m4 test-dispatch test-oldest-rust test-emulated \
    cross-packages

test-cross: test-dispatch test-cortex-m4 $(CROSS_LINUX) test-oldest-rust
	@echo "make test-cross: all passed"

cross-packages:
	@echo $(CROSS_PACKAGES)

$(CROSS_BIN)/rustc:
	sh tests/cross/toolchain.sh $(BUILD)/cross/toolchain

$(CROSS_LINUX): test-cross-%: $(CROSS_TOOLS)
	$(call require,$(cross_cc) $(firstword $(cross_runner)))
	$(CROSS_ENV) $(CARGO) test --locked --tests --target $(cross_target) \
	    --config 'target.$(cross_target).linker="$(cross_cc)"' \
	    --config 'target.$(cross_target).runner="$(cross_runner)"'
	$(CROSS_ENV) $(MAKE) test-emulated RUST_TARGET=$(cross_target) CC=$(cross_cc) \
	    EMULATOR='$(cross_runner)' KERNEL=$(word 4,$(CROSS_$*))

# Built by the default Rust, so that the AVX-512 kernel is there to be passed over.
test-dispatch:
	$(call require,qemu-x86_64)
	$(MAKE) test-emulated EMULATOR='qemu-x86_64 -cpu qemu64' KERNEL=portable
	$(MAKE) test-emulated EMULATOR='qemu-x86_64 -cpu Nehalem' KERNEL=portable
	$(MAKE) test-emulated EMULATOR='qemu-x86_64 -cpu Haswell,check=off,-bmi2' KERNEL=portable
	$(MAKE) test-emulated EMULATOR='qemu-x86_64 -cpu Haswell,check=off' KERNEL=avx2

$(LIB_DIR)-tests/dispatch: tests/cross/dispatch.c $(C_HEADERS) $(SHARED_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) -Itests/c $(LINK_SHARED)

$(LIB_DIR)-tests/c-%: tests/c/%.c $(C_HEADERS) $(STATIC_LIB)
	@mkdir -p $(@D)
	$(C_BUILD) $(LINK_STATIC) -pthread

test-emulated: $(C_TESTS:%=$(LIB_DIR)-tests/c-%) | $(LIB_DIR)-tests/dispatch
	$(EMULATOR) $| $(KERNEL)
	$(call run_each,$(EMULATOR))

M4_TARGET := thumbv7em-none-eabihf
M4_BOARD := examples/firmware/board_mps2.c
M4_FLAGS := -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -T examples/firmware/mps2.ld
M4_RUNNER := qemu-system-arm -M mps2-an386 -display none -nic none -semihosting -kernel
M4_SETTINGS := RUST_TARGET=$(M4_TARGET) CC=arm-none-eabi-gcc BOARD=$(M4_BOARD) \
    BOARD_FLAGS='$(M4_FLAGS)' BOARD_RUNNER='$(M4_RUNNER)'
RUST_FIRMWARE := $(BUILD)/cross/target/$(M4_TARGET)/debug

test-cortex-m4: $(CROSS_TOOLS)
	$(call require,arm-none-eabi-gcc)
	$(CROSS_ENV) $(BUILD_CORE) $(MAKE) test-firmware $(M4_SETTINGS)
	$(CROSS_ENV) $(BUILD_CORE) $(MAKE) test-firmware $(M4_SETTINGS) CRSEQ_RULES=balanced
	$(CROSS_ENV) $(BUILD_CORE) $(MAKE) test-firmware $(M4_SETTINGS) CRSEQ_RULES=prbs
	$(CROSS_ENV) $(BUILD_CORE) $(CARGO) build --locked --manifest-path tests/cross/no-std/Cargo.toml \
	    --target $(M4_TARGET) --target-dir $(BUILD)/cross/target
	arm-none-eabi-gcc -Os -ffreestanding -nostdlib -Wl,--gc-sections,-z,noexecstack $(M4_FLAGS) \
	    $(M4_BOARD) $(RUST_FIRMWARE)/libcrseq_no_std_user.a -o $(RUST_FIRMWARE)/program
	$(CROSS_ENV) $(M4_RUNNER) $(RUST_FIRMWARE)/program

test-oldest-rust: $(CROSS_TOOLS)
	$(CROSS_ENV) $(MAKE) test-rust test-rust-units test-rust-no-std
