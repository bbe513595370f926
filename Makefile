# `make` builds build/pdist and the libraries. The other targets:
#   deps  demo  test  install  uninstall  dist  bench  clean
#   dev-deps  test-external  test-portable  fuzz  format  lint
#   python  test-python  test-pip  lint-python

VERSION := $(shell sed -n 's/^.define PDIST_VERSION "\(.*\)"/\1/p' include/pdist/pdist.h)

BUILD ?= build
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

include src/packaging/system.mk

LANGUAGE := -std=c11 -D_DEFAULT_SOURCE -Iinclude -Isrc
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wpedantic -Wstrict-prototypes -Wmissing-prototypes
# Some seeded searches depend on floating-point results, so fused multiply-add is disabled.
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -pthread -fPIC -fvisibility=hidden -ffp-contract=off \
	$(SYSTEM_CFLAGS) $(CPPFLAGS) $(SYSTEM_CPPFLAGS) $(CFLAGS)
LINK_FLAGS = $(LDFLAGS) $(SYSTEM_LDFLAGS)
LINK = $(CC) -pthread $(CFLAGS) $(LINK_FLAGS)
PROGRAM_LIBS = -lmpfr -lgmp -lz -lm -ldl $(SYSTEM_LIBS) $(LDLIBS)

list_objects = $(patsubst %.c,$(BUILD)/%.o,$(sort $(shell find $(wildcard $(1)) -name '*.c')))
LIBRARY_OBJECTS := $(call list_objects,$(addprefix src/,base lp io engine rules analysis))
COMMAND_OBJECTS := $(call list_objects,$(addprefix src/,polytope search bounds report commands)) $(BUILD)/page_files.o
CLI_OBJECTS := $(call list_objects,src/cli)
TEST_OBJECTS := $(call list_objects,tests/unit)
C_FILES := $(sort $(shell find include src tests docs -name '*.[ch]'))

# In `make -j deps test`, nothing is compiled until the packages are installed.
AFTER_DEPS := $(filter deps dev-deps,$(MAKECMDGOALS))

.PHONY: all deps dev-deps demo test test-external install uninstall dist bench fuzz format lint clean FORCE
.PHONY: test-beta-values test-units test-transcripts test-cases test-stored test-manual test-portable arm-deps
.DELETE_ON_ERROR:

all: $(BUILD)/pdist $(BUILD)/libpdist.a $(BUILD)/$(SHARED) $(BUILD)/pdist.pc

# The environment variables that pass the build settings to scripts.
TOOLCHAIN = SYSTEM='$(SYSTEM)' CC='$(CC)' CPPFLAGS='$(CPPFLAGS) $(SYSTEM_CPPFLAGS)' CFLAGS='$(CFLAGS)' \
	LDFLAGS='$(LINK_FLAGS)'

deps:
	@$(TOOLCHAIN) sh .ci/deps build

dev-deps: | $(filter deps,$(MAKECMDGOALS))
	@$(TOOLCHAIN) sh .ci/deps develop

demo: $(BUILD)/pdist
	$(BUILD)/pdist compare cases/example1.dic

# A change of compiler or flags rebuilds everything.
$(BUILD)/flags: FORCE
	@mkdir -p $(@D)
	@echo '$(COMPILE) $(LINK_FLAGS)' | cmp -s - $@ || echo '$(COMPILE) $(LINK_FLAGS)' > $@

$(BUILD)/%.o: %.c $(BUILD)/flags | $(AFTER_DEPS)
	@mkdir -p $(@D)
	@echo 'CC $<'
	@$(COMPILE) $(TEST_FLAGS) -MMD -MP -c $< -o $@

# Embeds each asset page.EXT of the HTML renderer as the string page_EXT.
$(BUILD)/page_files.o: $(wildcard src/report/render/page.*) $(BUILD)/flags | $(AFTER_DEPS)
	@for file in $(filter src/%,$^); do echo "const unsigned char page_$${file##*.}[] = {"; \
		od -An -v -tu1 $$file | sed 's/[0-9][0-9]*/&,/g'; echo '0};'; done > $(@:.o=.c)
	@$(COMPILE) -c $(@:.o=.c) -o $@

# -rdynamic lets a loaded rule call the functions of pdist/rule.h.
$(BUILD)/pdist: $(CLI_OBJECTS) $(COMMAND_OBJECTS) $(LIBRARY_OBJECTS)
	@echo 'LD $@'
	@$(LINK) -rdynamic $^ $(PROGRAM_LIBS) -o $@

$(BUILD)/$(SHARED): $(LIBRARY_OBJECTS)
	@echo 'LD $@'
	@$(LINK) -shared $(SHARED_FLAGS) $^ -lgmp -lz $(SYSTEM_LIBS) $(LDLIBS) -o $@
	@ln -sf $(SHARED) $(BUILD)/$(SONAME)

# The archive is one object whose hidden symbols are local, so they cannot clash with a user's.
$(BUILD)/libpdist.a: $(LIBRARY_OBJECTS)
	@echo 'AR $@'
	@$(call link_relocatable,$^,$(BUILD)/libpdist.o)
	@rm -f $@ && $(AR) rcs $@ $(BUILD)/libpdist.o

CHECK_LIBS ?= $$(pkg-config --libs check)
$(BUILD)/unit-tests: $(TEST_OBJECTS) $(COMMAND_OBJECTS) $(LIBRARY_OBJECTS)
	@echo 'LD $@'
	@$(LINK) $(WRAP_ALLOCATIONS) $^ $(CHECK_LIBS) $(PROGRAM_LIBS) -o $@

# Initializers in the tests omit fields that are zero.
$(TEST_OBJECTS): TEST_FLAGS := -Wno-missing-field-initializers -Wno-gnu-zero-variadic-macro-arguments \
	$(if $(WRAP_ALLOCATIONS),,-DLACKS_WRAP)

generate_pc_file = sed -e 's|@LIBDIR@|$(1)|; s|@INCLUDEDIR@|$(2)|; s|@VERSION@|$(VERSION)|' \
	-e 's|@CFLAGS@|$(SYSTEM_CPPFLAGS) $(RULE_FLAGS)|; s|@LDFLAGS@|$(SYSTEM_LDFLAGS) $(SYSTEM_LIBS)|' src/packaging/pdist.pc.in

# The pkg-config file for compiling a rule or a program against the build directory.
$(BUILD)/pdist.pc: src/packaging/pdist.pc.in $(BUILD)/flags
	@$(call generate_pc_file,$(abspath $(BUILD)),$(CURDIR)/include) > $@

$(BUILD)/pdist.1: src/packaging/manual.sh $(BUILD)/pdist
	@sh $^ > $@

TRANSCRIPTS = README.md $(shell grep -l '^```console' docs/*.md) $(wildcard tests/cli/*.md)

test: test-units test-transcripts test-cases test-stored test-manual

test-units: $(BUILD)/unit-tests
	$<

test-transcripts: all
	@sh tests/transcript.sh $(BUILD) $(TRANSCRIPTS)

test-cases: $(BUILD)/pdist
	$< check cases tests/bench

test-stored: $(BUILD)/pdist
	@sh tests/stored/run.sh $<

# Recomputes the stored exact cells of beta and the intervals in docs/beta.md. It takes several minutes.
test-beta-values: $(BUILD)/pdist
	@sh tests/bench/exact-cells.sh $<
	@sh tests/bench/beta-table.sh $<

test-manual: all
	@$(TOOLCHAIN) sh tests/manual/run.sh $(BUILD)

# Requires the tools that dev-deps installs.
test-external: all $(BUILD)/unit-tests dist
	@sh tests/external/glpsol.sh $(BUILD)
	@sh tests/external/latex.sh $(BUILD)
	@sh tests/transcript.sh $(BUILD) $(wildcard tests/external/*.md)
	@'$(PYTHON)' -B tests/external/page.py $(BUILD)
	@sh tests/external/install.sh $(BUILD)/pdist-$(VERSION).tar.gz

# test-portable cross-compiles for aarch64 Linux with clang, the compiler of macOS.
ARM := $(BUILD)/aarch64
ARM_CC ?= clang
ARM_LIBRARIES := $(ARM)/debian/usr

arm-deps: | $(AFTER_DEPS)
	@$(TOOLCHAIN) sh .ci/deps arm

$(ARM_LIBRARIES): .ci/unpack-arm | arm-deps
	@sh $< $(@D) libgmp-dev libmpfr-dev zlib1g-dev check libsubunit-dev

test-portable: $(BUILD)/pdist $(ARM_LIBRARIES)
	@$(MAKE) BUILD=$(ARM) CC='$(ARM_CC) --target=aarch64-linux-gnu' CFLAGS='-O1 -Werror' \
		CPPFLAGS='-isystem $(ARM_LIBRARIES)/include -isystem $(ARM_LIBRARIES)/include/aarch64-linux-gnu' \
		LDFLAGS=-L$(ARM_LIBRARIES)/lib/aarch64-linux-gnu CHECK_LIBS='-lcheck_pic -lsubunit' \
		$(ARM)/pdist $(ARM)/unit-tests >/dev/null
	@sh tests/portable.sh $(BUILD) $(ARM)

include src/python/python.mk

# BASELINE is an optional second pdist executable to compare with.
$(BUILD)/floor: tests/bench/floor.c
	@$(COMPILE) -O3 $< -o $@

bench: $(BUILD)/pdist $(BUILD)/floor
	@bash tests/bench/run.sh $^ $(BASELINE)

FUZZ_TARGETS ?= $(notdir $(wildcard tests/fuzz/seeds/*))
FUZZ_SECONDS ?= 120
FUZZ_LEVEL ?= -O1
FUZZ_FLAGS := $(FUZZ_LEVEL) -g1 -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all

fuzz:
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(FUZZ_FLAGS)' $(addprefix run-fuzzer-,$(FUZZ_TARGETS))

run-fuzzer-%: $(COMMAND_OBJECTS) $(LIBRARY_OBJECTS)
	@$(COMPILE) -fsanitize=fuzzer -DFORMAT='"$*"' \
		$(or $(wildcard tests/fuzz/$*.c),tests/fuzz/program.c) $^ $(PROGRAM_LIBS) -o $(BUILD)/$*
	@mkdir -p $(BUILD)/corpus-$*
	@$(BUILD)/$* -max_total_time=$(FUZZ_SECONDS) -max_len=600 -timeout=60 -artifact_prefix=$(BUILD)/$*- \
		$(BUILD)/corpus-$* tests/fuzz/seeds/$* > $(BUILD)/$*.log 2>&1 || { tail -n 60 $(BUILD)/$*.log; exit 1; }
	@echo "fuzzed $*: $$(tail -n 1 $(BUILD)/$*.log)"

bin_directory = $(DESTDIR)$(BINDIR)
lib_directory = $(DESTDIR)$(LIBDIR)
header_directory = $(DESTDIR)$(INCLUDEDIR)/pdist
data_directory = $(DESTDIR)$(DATADIR)

install: all $(BUILD)/pdist.1
	install -d '$(bin_directory)' '$(lib_directory)/pkgconfig' '$(header_directory)' '$(data_directory)/man/man1' '$(data_directory)/pdist/cases' \
		'$(data_directory)/bash-completion/completions' '$(data_directory)/doc/pdist/examples'
	install -m 755 $(BUILD)/pdist '$(bin_directory)'
	install -m 644 $(BUILD)/libpdist.a '$(lib_directory)'
	install -m 755 $(BUILD)/$(SHARED) '$(lib_directory)/$(SHARED_FILE)'
	$(SET_INSTALL_NAME) '$(lib_directory)/$(SHARED_FILE)'
	ln -sf $(SHARED_FILE) '$(lib_directory)/$(SONAME)'
	ln -sf $(SONAME) '$(lib_directory)/$(SHARED)'
	$(call generate_pc_file,$(LIBDIR),$(INCLUDEDIR)) > '$(lib_directory)/pkgconfig/pdist.pc'
	chmod 644 '$(lib_directory)/pkgconfig/pdist.pc'
	install -m 644 include/pdist/*.h '$(header_directory)'
	install -m 644 $(BUILD)/pdist.1 '$(data_directory)/man/man1'
	install -m 644 src/packaging/pdist.bash '$(data_directory)/bash-completion/completions/pdist'
	install -m 644 cases/* '$(data_directory)/pdist/cases'
	install -m 644 LICENSE docs/*.* '$(data_directory)/doc/pdist'
	install -m 644 docs/examples/* '$(data_directory)/doc/pdist/examples'

# Removes only the installed files, and then the directories that are empty.
uninstall:
	rm -f '$(bin_directory)/pdist' '$(data_directory)/man/man1/pdist.1' '$(data_directory)/bash-completion/completions/pdist' \
		$(foreach f,libpdist.a $(SHARED) $(SONAME) $(SHARED_FILE) pkgconfig/pdist.pc,'$(lib_directory)/$(f)') \
		$(foreach f,$(notdir $(wildcard include/pdist/*.h)),'$(header_directory)/$(f)') \
		$(foreach f,$(wildcard cases/*),'$(data_directory)/pdist/$(f)') \
		$(foreach f,LICENSE $(wildcard docs/*.* docs/examples/*),'$(data_directory)/doc/pdist/$(f:docs/%=%)')
	@rmdir '$(header_directory)' '$(data_directory)/pdist/cases' '$(data_directory)/pdist' '$(data_directory)/doc/pdist/examples' \
		'$(data_directory)/doc/pdist' 2>/dev/null || true

dist:
	@mkdir -p $(BUILD)
	$(call tar_with_prefix,pdist-$(VERSION)) -czf $(BUILD)/pdist-$(VERSION).tar.gz \
		Makefile README.md LICENSE include src tests cases docs .ci .clang-format .clang-tidy .flake8 .eslintrc.json

format:
	@clang-format -i $(C_FILES)

# The static analyser's node limit per function; 225000 is its default.
ANALYSER_NODES ?= 225000

# Debian's ESLint needs NODE_PATH if Node.js is not Debian's package.
lint:
	@NODE_PATH=/usr/share/nodejs eslint --format unix src tests/external
	@clang-format --dry-run --Werror $(C_FILES)
	@printf '%s\n' $(filter %.c,$(C_FILES)) | \
		xargs -P $(CORES) -I{} clang-tidy --quiet {} -- $(LANGUAGE) $(SYSTEM_CPPFLAGS) $(PYTHON_INCLUDE) \
		-fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=$(ANALYSER_NODES)

clean:
	rm -rf $(BUILD)

OBJECTS := $(LIBRARY_OBJECTS) $(COMMAND_OBJECTS) $(CLI_OBJECTS) $(TEST_OBJECTS) $(PYTHON_OBJECTS)
-include $(wildcard $(OBJECTS:.o=.d))
