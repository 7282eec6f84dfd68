EXTENSION = sieve sieve_trgm
MODULE_big = sieve
DATA = $(wildcard sql/install/*--*)
DATA_built = sieve--1.2.sql

# WITH_MARKUP=no leaves out the Markdown and HTML parsers, and so LibYAML. Change it after make clean.
WITH_MARKUP ?= yes

SOURCES := $(sort $(wildcard src/*.c src/*/*.c src/*/*/*.c src/*/*/*/*.c))
TESTS := $(wildcard sql/*.sql)
LIBRARIES = utf8proc xxhash divsufsort stemmer
ifeq ($(WITH_MARKUP),yes)
SOURCES := $(filter-out src/markup/absent.c,$(SOURCES))
LIBRARIES += yaml
else ifeq ($(WITH_MARKUP),no)
SOURCES := $(filter-out src/markup/%,$(SOURCES)) src/markup/absent.c
TESTS := $(shell grep -LE 'sieve_(html|markdown)' $(TESTS))
else
$(error WITH_MARKUP must be yes or no)
endif
OBJS = $(SOURCES:.c=.o)

# For each library: a header, its name for pkg-config, its Debian package, and what to link where
# pkg-config does not know it. All of xxHash is in its header.
utf8proc = utf8proc.h libutf8proc libutf8proc-dev -lutf8proc
xxhash = xxhash.h libxxhash libxxhash-dev
divsufsort = divsufsort.h libdivsufsort libdivsufsort-dev -ldivsufsort
stemmer = libstemmer.h libstemmer libstemmer-dev -lstemmer
yaml = yaml.h yaml-0.1 libyaml-dev -lyaml

PKG_CONFIG ?= pkg-config
ask = $(shell $(PKG_CONFIG) $(2) $(word 2,$($(1))) 2>/dev/null)
link_flags = $(if $(word 4,$($(1))),$(or $(call ask,$(1),--libs),$(word 4,$($(1)))))

# Only the SQL-callable functions are exported, so no other name can clash with the server's.
PG_CPPFLAGS := -Iinclude $(foreach library,$(LIBRARIES),$(call ask,$(library),--cflags)) \
	-D'PGDLLEXPORT=__attribute__((visibility("default")))'
PG_CFLAGS = -fvisibility=hidden

# A rank and its bound have to be rounded alike, wherever their arithmetic is inlined.
PG_CFLAGS += -ffp-contract=off
SHLIB_LINK := $(foreach library,$(LIBRARIES),$(call link_flags,$(library))) -lm

REGRESS = $(sort $(basename $(notdir $(TESTS))))
REGRESS_OPTS = --load-extension=sieve --encoding=UTF8 --no-locale
ISOLATION = $(sort $(basename $(notdir $(wildcard test/specs/*.spec))))
ISOLATION_OPTS = --load-extension=sieve --inputdir=test
PROVE_TESTS ?= test/t/*.pl
PROVE_FLAGS = -I test/lib
EXTRA_CLEAN = build $(wildcard src/markup/*.o)

# Nothing here gains from JIT inlining, and bitcode would make clang a build dependency.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
ifeq ($(wildcard $(PGXS)),)
$(error Sieve needs PostgreSQL's pg_config and headers: install postgresql-server-dev-NN, or set PG_CONFIG)
endif
include $(PGXS)

$(OBJS): $(wildcard include/*.h include/*/*.h include/*/*/*.h include/*/*/*/*.h) | libraries

# A fresh install is every release's script, up to the part that migrates users' indexes. That part
# would run as a superuser, so whoever is not one can create no version that needs it.
$(DATA_built): $(addprefix sql/install/sieve--,1.0.sql 1.0--1.1.sql 1.1--1.2.sql)
	awk 'FNR == 1 { stop = 0 } /^-- (Rebuild the indexes|The rest migrates)/ { stop = 1 } \
		!stop && (FNR > 1 || NR == 1)' $^ >$@

# Takes a header, a Debian package and what to link. The compiler says what is wrong.
probe = printf '\043include <%s>\nint main(void) { return 0; }\n' $(1) | \
	$(CC) $(CFLAGS) $(CPPFLAGS) -x c - $(LDFLAGS) $(3) -o "$$program" || \
	{ echo "Sieve cannot be built with $(strip $(1) $(3)). If it is missing, install the package $(2)." >&2; \
	failed=yes; };

.PHONY: libraries
libraries:
	@program=$$(mktemp); \
	$(call probe,postgres.h,postgresql-server-dev-$(MAJORVERSION)) \
	$(foreach library,$(LIBRARIES),\
		$(call probe,$(word 1,$($(library))),$(word 3,$($(library))),$(call link_flags,$(library)))) \
	rm -f "$$program"; test -z "$$failed"

# For the scripts that treat the source in other ways.
.PHONY: list-sources
list-sources:
	@printf '%s\n' $(SOURCES)

# Apart from installcheck, because these start servers of their own and need many locales.
.PHONY: tapcheck
tapcheck:
	$(prove_installcheck)
