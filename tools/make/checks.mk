# Checks against releases, on other hosts, CPUs and compilers, and under sanitizers. Debian on x86-64.

.PHONY: test-release test-hosts test-sanitized test-threads test-arm test-compilers fuzz soak

# The oldest first. To add one, see docs/development.md.
RELEASES = e5b53c2
released = $(RELEASES:%=build/releases/%/build/aliquot)

# EXACT=1 asks for the very same samples, as a change that only rearranges code should give.
test-release:
	@tools/setup test
	+@$(parallel) all $(released)
	ALIQUOT_RELEASES="$(released)" ALIQUOT_EXACT=$(EXACT) $(pytest) tests/releases $(ARGS)

build/releases/%/build/aliquot:
	@git cat-file -e $*^{commit} || { echo "Release $* needs a clone with the whole history"; exit 1; }
	@rm -rf build/releases/$* && mkdir -p build/releases/$*
	@git archive $* | tar -x -C build/releases/$*
	+@$(MAKE) -s -C build/releases/$* BUILD=build

hosts = build/hosts
unpack-hosts = tools/unpack-packages $(hosts) -backports "$$(dpkg --print-architecture)" \
	puredata-core puredata64-core puredata-common puredata-dev puredata-extra libpd0 libpd-dev
host-pd = $(CURDIR)/$(hosts)/usr/bin/$1 -nostdpath -path $(CURDIR)/$(hosts)/usr/lib/puredata/extra

# Tests marked `once` do not depend on the Pd that runs them.
again = ARGS="-m 'not once' $(ARGS)"

test-hosts:
	@tools/setup test
	@$(unpack-hosts)
	+@$(parallel) test-pd PD="$(call host-pd,puredata)" $(again)
	+@$(parallel) test-pd PD="$(call host-pd,puredata64)" FLOATSIZE=64 $(again)

sanitized = BUILD=build/sanitized CFLAGS="-O1 -g" \
	FLAVOUR="-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
# Pd itself frees little when it quits, so leaks are left to the core's tests and to the soak.
sanitized-pd = env LD_PRELOAD=$$($(CC) -print-file-name=libasan.so) ASAN_OPTIONS=detect_leaks=0 $(PD)

test-sanitized:
	@tools/setup test
	+@$(parallel) all test-core $(sanitized)
	+@$(MAKE) test-pd $(sanitized) PD="$(sanitized-pd)" ARGS="-m 'not once and not unsanitized' $(ARGS)"

threads = BUILD=build/threads CFLAGS="-O1 -g" FLAVOUR=-fsanitize=thread
# ThreadSanitizer cannot start in an address space that is randomised too widely.
fixed-addresses = $$(setarch -R true 2>/dev/null && echo setarch -R)
threads-pd = $(fixed-addresses) env LD_PRELOAD=$$($(CC) -print-file-name=libtsan.so) \
	TSAN_OPTIONS=halt_on_error=1 $(PD)

test-threads:
	@tools/setup test
	+@$(parallel) all test-core $(threads) TESTS=test_threads RUNNER="$(fixed-addresses)"
	+@$(MAKE) test-pd $(threads) PD="$(threads-pd)" ARGS="tests/pd/test_background_jobs.py $(ARGS)"

arm = build/arm/system
arm-libraries = $(foreach top,usr/lib lib,../system/$(top)/aarch64-linux-gnu)
arm-flags = $(foreach folder,$(arm-libraries) ../system/usr/lib,-L$(folder) -Wl,-rpath-link,$(folder))

test-arm:
	@tools/setup cross
	@tools/unpack-packages $(arm) "" arm64 libfftw3-dev libfftw3-single3 libcmocka-dev libcmocka0 \
		libsndfile1-dev libsndfile1 libflac12 libogg0 libvorbis0a libvorbisenc2 libopus0 \
		libmpg123-0 libmp3lame0
	+@$(parallel) all test-core BUILD=build/arm CC=aarch64-linux-gnu-gcc CFLAGS="-O2 -Werror" \
		FLAVOUR="-I../system/usr/include $(arm-flags)" \
		RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(arm)/usr/lib/aarch64-linux-gnu:$(arm)/lib/aarch64-linux-gnu"

# Debian has no FFTW, libsndfile or Pd for Windows to link with, so MinGW only compiles.
test-compilers:
	@tools/setup cross test
	+@$(parallel) all test-core BUILD=build/clang CC=clang CFLAGS="-O2 -Werror"
	@mkdir -p build/mingw/include
	@cp /usr/include/fftw3.h /usr/include/sndfile.h /usr/include/pd/m_pd.h build/mingw/include
	+@$(parallel) objects BUILD=build/mingw CC=x86_64-w64-mingw32-gcc-posix CFLAGS="-O2 -Werror" \
		PDINCLUDEDIR=../include

.PHONY: objects
objects:
	+@$(compile) objects

# Each target runs for RUNS inputs from a fixed seed, or with SECONDS=N for so long from a new one.
RUNS ?= 5000
fuzz:
	@tools/setup fuzz
	+@$(parallel) fuzzers BUILD=build/fuzz CC=clang CFLAGS="-O1 -g" \
		FLAVOUR="-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all" \
		FUZZ_FLAGS="$(if $(SECONDS),-max_total_time=$(SECONDS),-seed=1 -runs=$(RUNS))"

.PHONY: fuzzers
fuzzers:
	+@$(compile) run-fuzzers

HOURS ?= 8
soak:
	@tools/setup test
	+@ALIQUOT_SOAK_HOURS=$(HOURS) $(parallel) test-pd WORKERS=0 ARGS="-s tests/pd/test_soak.py"
