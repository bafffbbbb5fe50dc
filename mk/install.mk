# `make install` and `make uninstall`. A relative BINDIR, INCLUDEDIR or LIBDIR is under PREFIX.

PREFIX ?= /usr/local
BINDIR ?= bin
INCLUDEDIR ?= include
LIBDIR ?= lib

RELEASE_COMMAND := $(BUILD)/bin$(RUST_TARGET:%=-%)/crseq
# The packaging tests install the build that the other tests use, which saves them two minutes.
COMMAND := $(RELEASE_COMMAND)
INSTALL_HEADERS := include/crseq.h bindings/cpp/crseq.hpp

.PHONY: install uninstall

# With all of it built by `make`, `sudo make install` does not need cargo.
all: $(COMMAND)

$(RELEASE_COMMAND): $(LIB_SOURCES) $(shell find cli -name '*.rs' -o -name '*.css' -o -name Cargo.toml)
	$(CARGO) build --locked --release --features cli --bin crseq $(CARGO_CROSS)
	mkdir -p $(@D)
	cp $(CARGO_TARGET)$(RUST_TARGET:%=/%)/release/crseq $@.new
	mv -f $@.new $@

# The paths travel in the environment, where no shell reads their spaces and quotes.
INSTALL_VARIABLES := DESTDIR PREFIX BINDIR INCLUDEDIR LIBDIR VERSION SOVERSION LIB_DIR SHARED_NAME \
    SONAME SHARED_FILE STATIC_LIBS COMMAND INSTALL_HEADERS
$(foreach name,$(INSTALL_VARIABLES),$(eval install uninstall: export CRSEQ_$(name) = $$($(name))))

install: all
	sh packaging/install.sh install

uninstall:
	sh packaging/install.sh uninstall
