# Compiles the library with pd-lib-builder. The top Makefile runs this inside the folder for
# objects, with ROOT leading back to the checkout, so builds with other flags can lie side by side.

PDLIBBUILDER_DIR ?= /usr/share/pd-lib-builder
ifeq ($(wildcard $(PDLIBBUILDER_DIR)/Makefile.pdlibbuilder),)
$(error pd-lib-builder is missing: run "tools/setup build", or set PDLIBBUILDER_DIR)
endif

vpath %.c $(ROOT)
find = $(sort $(patsubst $(ROOT)/%,%,$(wildcard $(addprefix $(ROOT)/,$1))))
# The sources in these folders, and up to three levels below them.
below = $(call find,$(foreach depth,* */* */*/* */*/*/*,$(addsuffix /$(depth).c,$1)))
objects = $(addsuffix .o,$(basename $1))

machine := $(or $(PLATFORM),$(shell $(CC) -dumpmachine))
isas := $(if $(filter x86_64% i386% i586% i686%,$(machine)),sse2 avx2 avx512,neon)
isa.sse2 = -msse2
isa.avx2 = -mavx2 -mfma
isa.avx512 = -mavx2 -mfma -mavx512f -mavx512dq -mavx512bw -mavx512vl

# NAME_simd.c stands in the list once for each instruction set, as NAME_simd.avx2.c and so on.
simd := $(filter %_simd.c,$(call below,externals/core))
core := $(filter-out $(simd),$(call below,externals/core)) \
	$(foreach isa,$(isas),$(simd:.c=.$(isa).c))
command := $(call find,tools/aliquot/*.c)
TESTS ?= $(notdir $(basename $(call find,tests/core/test_*.c)))

CORE_LIBS ?= -lfftw3f -lfftw3f_threads -lsndfile
core.libs = $(CORE_LIBS) -lm -pthread

lib.name = aliquot
class.sources := $(call find,externals/*.c)
shared.sources := $(core) $(call below,externals/host externals/glue)
shared.ldlibs = $(core.libs) $(FLAVOUR)
ldlibs = $(FLAVOUR)

# FLAVOUR holds what both compiler and linker need, such as a sanitizer. Setting CFLAGS keeps out
# pd-lib-builder's -ffast-math, which would remove the checks for NaN.
CFLAGS ?= -O2 -g
cflags = -std=c11 -D_XOPEN_SOURCE=700 -I$(ROOT)/externals -Wall -Wextra -Wshadow -MMD -MP \
	-fno-math-errno -ffp-contract=off -pthread $(FLAVOUR)

define forLinux
cflags += -fno-semantic-interposition
shared.ldlibs += -Wl,-Bsymbolic-functions -ldl
endef
define forDarwin
cflags += -D_DARWIN_C_SOURCE -mmacosx-version-min=10.13
endef
define forWindows
cflags += -D__USE_MINGW_ANSI_STDIO=1
# Windows aligns the stack to 16 bytes only, which GCC forgets when it spills wider vectors.
isa.avx2 += -Wa,-muse-unaligned-vector-move
isa.avx512 += -Wa,-muse-unaligned-vector-move
exe = .exe
endef

# Double-precision Pd looks for its own extension, so both builds can share a folder.
ifeq ($(FLOATSIZE),64)
cflags += -DPD_FLOATSIZE=64
cpu := $(subst x86_64,amd64,$(subst aarch64,arm64,$(firstword $(subst -, ,$(machine)))))
os := $(if $(findstring mingw,$(machine)),windows,$(if $(findstring darwin,$(machine)),darwin,linux))
override extension = $(os)-$(cpu)-64.$(if $(filter windows,$(os)),dll,so)
override shared.extension = 64.$(if $(filter linux,$(os)),so,$(if $(filter darwin,$(os)),dylib,dll))
endif

include $(PDLIBBUILDER_DIR)/Makefile.pdlibbuilder

$(shell mkdir -p $(sort $(dir $(all.sources) $(command))) tests/core tests/fuzz)
-include $(wildcard $(patsubst %.c,%.d,$(all.sources) $(command)) tests/*/*.d)

define simd-rule
%_simd.$1.o: %_simd.c
	$$(info ++++ info: making $$@)
	$$(CC) $$(c.flags) -ffp-contract=fast -DAQ_ISA=$1 $$(isa.$1) -o $$@ -c $$<
endef
$(foreach isa,$(isas),$(eval $(call simd-rule,$(isa))))

core.a: $(call objects,$(core))
	rm -f $@
	$(AR) rcs $@ $^

# The command learns its subcommands and file types from the names of its source files.
listed = $(foreach name,$(patsubst tools/aliquot/$1_%.c,%,$(filter tools/aliquot/$1_%,$(command))),X($(name)))
tools/aliquot/registry.o: c.flags += -D'AQ_COMMANDS=$(call listed,command)' -D'AQ_FORMATS=$(call listed,format)'
tools/aliquot/registry.o: $(addprefix $(ROOT)/,$(command))

aliquot$(exe): $(call objects,$(command)) core.a
	$(CC) -o $@ $^ $(core.libs) $(FLAVOUR)

core.tests := $(addprefix tests/core/,$(TESTS))
$(core.tests): %: %.o core.a
	$(CC) -o $@ $^ -lcmocka $(core.libs) $(FLAVOUR)

fuzzers := $(basename $(call find,$(foreach name,$(or $(ONLY),*),tests/fuzz/fuzz_$(name).c)))
$(fuzzers): %: %.o core.a
	$(CC) -o $@ $^ -fsanitize=fuzzer $(core.libs) $(FLAVOUR)

.PHONY: stage install-library objects run-core-tests run-fuzzers

objects: $(all.objects) $(call objects,$(command))

# New inputs gather in the build folder, and one that fails is left there as NAME-crash-....
run-fuzzers: $(fuzzers:tests/fuzz/fuzz_%=fuzz-%)
fuzz-%: tests/fuzz/fuzz_%
	mkdir -p ../corpus/$*
	$< $(FUZZ_FLAGS) -timeout=25 -artifact_prefix=../$*- ../corpus/$* \
		$(wildcard $(ROOT)/tests/fuzz/cases/$*) >../$*.log 2>&1 || { tail -n 60 ../$*.log; exit 1; }
	echo "$*: $$(tail -n 1 ../$*.log)"

# The tests run from the checkout's top folder, under RUNNER if they were built for another CPU.
run-core-tests: $(core.tests)
	here=$$(pwd) && cd $(ROOT) && for test in $^; do $(RUNNER) "$$here/$$test" || exit 1; done

shipped = help/*.pd help/course/* abstractions/* soundbanks LICENSE README.md
stage: $(executables) aliquot$(exe)
	rm -rf ../aliquot
	mkdir -p ../aliquot
	cp -R $^ $(wildcard $(addprefix $(ROOT)/,$(shipped))) ../aliquot

# A relative PDLIBDIR starts where make was called. Files are unlinked first, because writing into
# a binary would crash a Pd that has it loaded. Whatever else the folder holds is the user's.
install-library: stage
	cd ../aliquot && from=$$(pwd) && cd "$(CALLER)" && to="$(installpath)" && \
	case "$$to" in "~/"*) to="$$HOME/$${to#"~/"}";; esac && mkdir -p "$$to" && \
	if ! [ "$$to" -ef "$$from" ]; then \
		for file in $(executables) aliquot$(exe); do rm -f "$$to/$$file"; done && \
		cp -R "$$from/." "$$to"; fi && echo "Installed in $$to"
