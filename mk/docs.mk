# The commands and links that the pages show, and the recorder of their figures. The README's Rust is
# a doctest, and its Python runs with the package's tests.

TEST_TARGETS += test-docs

.PHONY: test-docs

test-docs: cli-for-tests
	CRSEQ=$(CARGO_TARGET)/debug/crseq $(PYTHON) -m unittest discover --start-directory tests/docs
