/*
 * options.c
 *	  The option of a fuse index, and what else is fixed when it is built.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "am/columns.h"
#include "index/fuse/fuse.h"

/* Sparing short strings saves little, and lets every row that has one through for any fragment. */
#define DEFAULT_MIN_NGRAM_LENGTH 0
#define MAX_MIN_NGRAM_LENGTH 1000000

typedef struct FuseOptions
{
	CommonOptions common;
	int min_ngram_length;
} FuseOptions;

bytea *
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
uint32
fuse_choose_setting(Relation index)
{
	const FuseOptions *options = (const FuseOptions *) index->rd_options;

	return options != NULL ? options->min_ngram_length : DEFAULT_MIN_NGRAM_LENGTH;
}

uint32
fuse_min_ngram_length(Relation index)
{
	return format_setting(index);
}

bool
fuse_is_on_json(Relation index)
{
	return searched_type(index) == JSONBOID;
}
