# The project's tasks. The compiling itself is in tools/make/library.mk.

BUILD ?= build
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PD ?= pd
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

space := $() $()
up := $(subst $(space),/,$(patsubst %,..,$(subst /, ,$(BUILD)/objects)))
compile = mkdir -p $(BUILD)/objects && \
	$(MAKE) --no-print-directory -s -C $(BUILD)/objects -f $(up)/tools/make/library.mk ROOT=$(up)

.PHONY: all install core-tests test-core clean

# Leaves a complete library in $(BUILD)/aliquot.
all:
	+@$(compile) stage

install:
	+@$(compile) install-library CALLER="$(CURDIR)"

# TESTS=test_text runs that one alone.
test-core:
	+@$(compile) run-core-tests

clean:
	rm -rf $(BUILD)

# ONLY="partials synth" runs those alone.
bench: all
	PYTHONPATH=.:tests $(PYTHON) tests/bench $(ONLY)
