EXTENSION = sieve
MODULE_big = sieve
DATA = $(wildcard sql/install/sieve--*.sql)

SOURCES = $(sort $(wildcard src/*.c src/*/*.c))
OBJS = $(SOURCES:.c=.o)

# Only the SQL-callable functions are exported, so no other name can clash with the server's.
PG_CPPFLAGS = -Iinclude -D'PGDLLEXPORT=__attribute__((visibility("default")))'
PG_CFLAGS = -fvisibility=hidden
SHLIB_LINK = -lutf8proc -ldivsufsort -lmd4c -lmd4c-html -lm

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
include $(PGXS)

$(OBJS): $(wildcard include/*.h include/*/*.h)

# Apart from installcheck, because these start servers of their own and need many locales.
.PHONY: tapcheck
tapcheck:
	$(prove_installcheck)
