# The shared and the static library as they ship, staged in LIB_DIR.

# Set CC and a Rust target triple here to build for another processor.
RUST_TARGET ?=
SYSTEM := $(if $(RUST_TARGET),$(if $(findstring apple,$(RUST_TARGET)),Darwin),$(shell uname -s))

VERSION := $(shell sed -n 's/^version = "\(.*\)"$$/\1/p' Cargo.toml | head -n 1)
# The ABI only grows within a major version, 0 included.
SOVERSION := $(firstword $(subst ., ,$(VERSION)))

ifeq ($(SYSTEM),Darwin)
SHARED_NAME := libcrseq.dylib
SONAME := libcrseq.$(SOVERSION).dylib
SHARED_FILE := libcrseq.$(VERSION).dylib
SONAME_FLAG := -Wl,-install_name,@rpath/$(SONAME),-current_version,$(VERSION)
STATIC_LIBS := -liconv
else
SHARED_NAME := libcrseq.so
SONAME := $(SHARED_NAME).$(SOVERSION)
SHARED_FILE := $(SHARED_NAME).$(VERSION)
SONAME_FLAG := -Wl,-soname,$(SONAME)
STATIC_LIBS := -lpthread -ldl -lm
endif

LIB_DIR := $(BUILD)/lib$(RUST_TARGET:%=-%)
SHARED_LIB := $(LIB_DIR)/$(SHARED_NAME)
STATIC_LIB := $(LIB_DIR)/libcrseq.a
LIB_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')

CARGO_CROSS := $(if $(RUST_TARGET),--target $(RUST_TARGET) \
    --config 'target.$(RUST_TARGET).linker="$(CC)"')
# A folder of their own, since any other release build writes libraries of the same names.
LIB_CARGO_TARGET := $(CARGO_TARGET)/c-library
RAW_LIB_DIR := $(LIB_CARGO_TARGET)$(RUST_TARGET:%=/%)/release
PRELINK := $(if $(filter Darwin,$(SYSTEM)),cp,CC='$(CC)' sh packaging/prelink.sh)

# Test targets that need ELF files. On macOS a notice stands in for them.
on_elf = $(if $(filter Darwin,$(SYSTEM)),elf-notice,$(1))

.PHONY: libraries elf-notice
libraries: $(SHARED_LIB) $(STATIC_LIB)

elf-notice:
	@echo "NOT RUN: the tests of the ABI, packaging and firmware, which need Linux"

# `cargo build` would also make the rlib, which turns link-time optimisation off. The shared library
# is renamed into place, because a running program may have the old one mapped.
$(SHARED_LIB): $(LIB_SOURCES) mk/library.mk
	$(CARGO) rustc --locked --release --lib --crate-type cdylib,staticlib $(CARGO_CROSS) \
	    --target-dir $(LIB_CARGO_TARGET) -- -C link-arg=$(SONAME_FLAG)
	mkdir -p $(LIB_DIR)
	cp $(RAW_LIB_DIR)/$(SHARED_NAME) $@.new
	mv -f $@.new $(LIB_DIR)/$(SHARED_FILE)
	ln -sf $(SHARED_FILE) $(LIB_DIR)/$(SONAME)
	ln -sf $(SONAME) $@

$(STATIC_LIB): $(SHARED_LIB) packaging/prelink.sh
	$(PRELINK) $(RAW_LIB_DIR)/libcrseq.a $@
