# The C++ header, under its oldest standard, under one with spans, and without exceptions.

CPP_DIR := bindings/cpp
CPP_BUILD := $(BUILD)/cpp
CPP_INPUTS := $(CPP_DIR)/crseq.hpp include/crseq.h tests/c/check.h $(SHARED_LIB)
CPP_WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wsign-conversion -pedantic -Werror
CPP_SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
CPP_EXAMPLE_OUTPUT := 1101100011001001, then 1 error

CPP_FLAGS_c++11 := -std=c++11 $(CPP_SANITIZERS)
CPP_FLAGS_c++20 := -std=c++20 $(CPP_SANITIZERS)
# The GNU dialect also takes __int128 for an integer.
CPP_FLAGS_no-exceptions := -std=gnu++11 -fno-exceptions -fno-rtti

# The argument names one of the sets of flags above.
cpp_build = mkdir -p $(@D) && $(CXX) $(CPP_FLAGS_$(1)) -g $(CPP_WARNINGS) -Iinclude -I$(CPP_DIR) \
    -Itests/c $(CXXFLAGS) -o $@ $< $(LINK_SHARED)

TEST_TARGETS += test-cpp
CI_TARGETS += test-cpp-valgrind
APT_PACKAGES += valgrind

.PHONY: test-cpp test-cpp-valgrind

$(CPP_BUILD)/test-%: $(CPP_DIR)/tests/test.cpp $(CPP_INPUTS)
	$(call cpp_build,$*)

$(CPP_BUILD)/unhandled: $(CPP_DIR)/tests/unhandled.cpp $(CPP_INPUTS)
	$(call cpp_build,no-exceptions)

$(CPP_BUILD)/example: $(CPP_DIR)/example.cpp $(CPP_INPUTS)
	$(call cpp_build,c++11)

test-cpp: $(addprefix $(CPP_BUILD)/,test-c++11 test-c++20 test-no-exceptions unhandled example)
	$(CPP_BUILD)/test-c++11 tests/vectors.txt
	$(CPP_BUILD)/test-c++20 tests/vectors.txt
	$(CPP_BUILD)/test-no-exceptions tests/vectors.txt
	message=$$($(CPP_BUILD)/unhandled 2>&1) && echo "$$message" | grep -q 'crseq: .* even order'
	$(call expect_output,$(CPP_BUILD)/example,$(CPP_EXAMPLE_OUTPUT))
	CXX='$(CXX)' sh $(CPP_DIR)/tests/deprecations.sh
	sh bindings/quoted.sh $(CPP_DIR)/example.cpp $(CPP_DIR)/README.md

# AddressSanitizer does not see what the library itself reads and writes.
test-cpp-valgrind: $(CPP_BUILD)/test-no-exceptions
	valgrind --quiet --error-exitcode=1 --leak-check=full $< tests/vectors.txt
