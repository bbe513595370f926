# Platform-specific build settings. macOS has GNU make 3.81, so the makefiles use no newer
# feature, and no two pattern rules match one file.
SYSTEM := $(shell uname -s)
MAJOR := $(firstword $(subst ., ,$(VERSION)))

ifeq ($(SYSTEM),Darwin)

CORES = $(shell sysctl -n hw.ncpu)
PYTHON ?= python3
# On ARM, the compiler does not search the Homebrew prefix.
HOMEBREW := $(shell brew --prefix 2>/dev/null)
SYSTEM_CPPFLAGS := $(if $(HOMEBREW),-isystem $(HOMEBREW)/include)
SYSTEM_LDFLAGS := $(if $(HOMEBREW),-L$(HOMEBREW)/lib)
SYSTEM_LIBS := -liconv
# Recent versions of clang warn about an enum in a floating-point expression under -Wconversion.
SYSTEM_CFLAGS := -Wno-enum-float-conversion

SHARED := libpdist.dylib
SONAME := libpdist.$(MAJOR).dylib
SHARED_FILE := libpdist.$(VERSION).dylib
# A program loads the library by its install name, so `make install` rewrites that name.
SHARED_FLAGS = -Wl,-install_name,'$(abspath $(BUILD))/$(SONAME)' -Wl,-headerpad_max_install_names \
	-Wl,-compatibility_version,$(MAJOR).0.0 -Wl,-current_version,$(VERSION)
SET_INSTALL_NAME = install_name_tool -id '$(LIBDIR)/$(SONAME)'

# A rule and the Python extension call functions of the program that loads them. pdist.pc has this
# among its Cflags, so that one command builds a rule on every system.
RULE_FLAGS := -Wl,-undefined,dynamic_lookup -Wno-unused-command-line-argument
EXTENSION_FLAGS := $(RULE_FLAGS)
# Apple's linker makes hidden symbols local in a relocatable link.
link_relocatable = $(CC) $(CFLAGS) -r -nostdlib $(1) -o $(2)
WRAP_ALLOCATIONS :=
tar_with_prefix = COPYFILE_DISABLE=1 tar --no-xattrs --uid 0 --gid 0 -s '|^|$(1)/|'

else

CORES = $(shell nproc)
# Debian's interpreter, since dev-deps installs the Python packages for it.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
SYSTEM_CPPFLAGS :=
SYSTEM_LDFLAGS :=
SYSTEM_LIBS :=
SYSTEM_CFLAGS := -fno-semantic-interposition

SHARED := libpdist.so
SONAME := libpdist.so.$(MAJOR)
SHARED_FILE := libpdist.so.$(VERSION)
SHARED_FLAGS = -Wl,-soname,$(SONAME)
SET_INSTALL_NAME = @:

RULE_FLAGS :=
# The extension binds to its own copy of the library, even if the process has loaded another.
EXTENSION_FLAGS := -Wl,-Bsymbolic
OBJCOPY ?= objcopy
link_relocatable = $(LD) -r $(1) -o $(2) && $(OBJCOPY) --localize-hidden $(2)
WRAP_ALLOCATIONS := -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
tar_with_prefix = tar --sort=name --owner=0 --group=0 --transform 's|^|$(1)/|'

endif
