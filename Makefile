EXTENSION = sieve sieve_trgm
MODULE_big = sieve
DATA = $(wildcard sql/install/*.sql)

SOURCES = $(sort $(wildcard src/*.c src/*/*.c src/*/*/*.c src/*/*/*/*.c))
OBJS = $(SOURCES:.c=.o)

# Only the SQL-callable functions are exported, so no other name can clash with the server's.
PG_CPPFLAGS = -Iinclude -D'PGDLLEXPORT=__attribute__((visibility("default")))'
PG_CFLAGS = -fvisibility=hidden

# A rank and its bound have to be rounded alike, wherever their arithmetic is inlined.
PG_CFLAGS += -ffp-contract=off
SHLIB_LINK = -lutf8proc -ldivsufsort -lyaml -lstemmer -lm

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=sieve --encoding=UTF8 --no-locale
ISOLATION = $(sort $(basename $(notdir $(wildcard test/specs/*.spec))))
ISOLATION_OPTS = --load-extension=sieve --inputdir=test
PROVE_TESTS ?= test/t/*.pl
PROVE_FLAGS = -I test/lib
EXTRA_CLEAN = build

# Nothing here gains from JIT inlining, and bitcode would make clang a build dependency.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
ifeq ($(wildcard $(PGXS)),)
$(error Sieve needs PostgreSQL's pg_config and headers: install postgresql-server-dev-NN, or set PG_CONFIG)
endif
include $(PGXS)

$(OBJS): $(wildcard include/*.h include/*/*.h include/*/*/*.h include/*/*/*/*.h) | libraries

# A header of each, the library if there is one to link, and the Debian package that completes it.
LIBRARIES = postgres.h::postgresql-server-dev-$(MAJORVERSION) utf8proc.h:utf8proc:libutf8proc-dev \
	xxhash.h::libxxhash-dev divsufsort.h:divsufsort:libdivsufsort-dev yaml.h:yaml:libyaml-dev \
	libstemmer.h:stemmer:libstemmer-dev

.PHONY: libraries
libraries:
	@probe=$$(mktemp) && for entry in $(LIBRARIES); do \
		header=$${entry%%:*} package=$${entry##*:} library=$${entry#*:}; library=$${library%:*}; \
		{ echo "#include <$$header>" | $(CC) $(CPPFLAGS) -E - && \
			echo 'int main(void) { return 0; }' | \
			$(CC) -x c - $(LDFLAGS) $${library:+-l$$library} -o "$$probe"; } >/dev/null 2>&1 || \
			{ echo "Sieve needs $$header$${library:+ and lib$$library}: install the package $$package" >&2; \
			missing=yes; }; \
	done; rm -f "$$probe"; test -z "$$missing"

# Apart from installcheck, because these start servers of their own and need many locales.
.PHONY: tapcheck
tapcheck:
	$(prove_installcheck)
