/*
 * format.c
 *	  The fuse access method and its option.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "compat.h"
#include "fuse/fuse.h"

SQL_FUNCTION(sieve_fuse_handler);

/* Sparing short strings saves little, and lets every row that has one through for any fragment. */
#define DEFAULT_MIN_NGRAM_LENGTH 0
#define MAX_MIN_NGRAM_LENGTH 1000000

typedef struct FuseOptions
{
	CommonOptions common;
	int min_ngram_length;
} FuseOptions;

static bytea *
fuse_options(Datum options, bool validate)
{
	local_relopts definitions;

	init_local_reloptions(&definitions, sizeof(FuseOptions));
	add_local_int_reloption(
		&definitions, "min_ngram_length", "Characters that a string needs to be given trigrams",
		DEFAULT_MIN_NGRAM_LENGTH, 0, MAX_MIN_NGRAM_LENGTH, offsetof(FuseOptions, min_ngram_length));
	return options_parse(&definitions, options, validate);
}

/* A merge cannot make filters again, so all of them are made with the value at the build. */
static uint32
choose_setting(Relation index)
{
	const FuseOptions *options = (const FuseOptions *) index->rd_options;

	return (options != NULL ? options->min_ngram_length : DEFAULT_MIN_NGRAM_LENGTH) |
	       SETTING_SECOND_KEYS;
}

uint32
fuse_min_ngram_length(Relation index)
{
	return format_setting(index) & ~SETTING_SECOND_KEYS;
}

bool
fuse_has_second_keys(Relation index)
{
	return (format_setting(index) & SETTING_SECOND_KEYS) != 0;
}

static const Format fuse_format = {
	.name = "fuse",
	.kind = FUSE_KIND,
	.version = FUSE_VERSION,
	.strategies = STRATEGY_BIT(STRATEGY_MATCH) | STRATEGY_BIT(STRATEGY_LIKE) |
                  STRATEGY_BIT(STRATEGY_ILIKE) | STRATEGY_BIT(STRATEGY_EQUAL) |
                  STRATEGY_BIT(STRATEGY_CONTAINS) | STRATEGY_BIT(STRATEGY_HAS_KEY) |
                  STRATEGY_BIT(STRATEGY_HAS_ANY_KEY) | STRATEGY_BIT(STRATEGY_HAS_ALL_KEYS) |
                  STRATEGY_BIT(STRATEGY_PATH_EXISTS) | STRATEGY_BIT(STRATEGY_PATH_HOLDS),
	.folds_text = true,
	.options = fuse_options,
	.setting = choose_setting,
	.build = &fuse_build_methods,
	.search = &fuse_search_methods,
	.inspect = &fuse_inspect_methods,
};

Datum
sieve_fuse_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&fuse_format));
}

bool
fuse_is_on_json(Relation index)
{
	return index->rd_opcintype[0] == JSONBOID;
}
