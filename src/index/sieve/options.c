/*
 * options.c
 *	  The options of a sieve index. They bear only on searches, so a change needs no rebuild.
 */
#include "postgres.h"

#include "am/format.h"
#include "index/sieve/options.h"

typedef struct SieveOptions
{
	CommonOptions common;
	int language; /* the offset of a string, or 0 */
	int weights;  /* the same */
} SieveOptions;

static void
set_language(SearchOptions *options, const char *name)
{
	if (name != NULL)
		search_options_set_language(options, (Slice){name, strlen(name)});
}

static void
set_weights(SearchOptions *options, const char *list)
{
	if (list != NULL)
		search_options_parse_weights(options, list);
}

static void
validate_language(const char *name)
{
	set_language(&(SearchOptions){0}, name);
}

static void
validate_weights(const char *list)
{
	set_weights(&(SearchOptions){0}, list);
}

bytea *
sieve_options(Datum options, bool validate)
{
	local_relopts definitions;

	init_local_reloptions(&definitions, sizeof(SieveOptions));
	add_local_bool_reloption(
		&definitions, "shared_statistics",
		"Lets sieve_search() count words for users who are under row-level security", false,
		offsetof(CommonOptions, shared_statistics));
	add_local_string_reloption(&definitions, "language", "Default language of sieve_search()", NULL,
	                           validate_language, NULL, offsetof(SieveOptions, language));
	add_local_string_reloption(&definitions, "weights", "Default weights of sieve_search()", NULL,
	                           validate_weights, NULL, offsetof(SieveOptions, weights));
	return options_parse(&definitions, options, validate);
}

static void
apply_options(SearchOptions *options, Relation index)
{
	const SieveOptions *own = (const SieveOptions *) index->rd_options;

	if (own == NULL)
		return;

	/* Converting the name can read the catalogs, and so replace the relcache's options. */
	own = memcpy(palloc(VARSIZE(own)), own, VARSIZE(own));
	set_language(options, GET_STRING_RELOPTION(own, language));
	set_weights(options, GET_STRING_RELOPTION(own, weights));
}

/*
 * ALTER INDEX cannot set an option of a partitioned index, so a value on which all the partitions
 * agree overrides it. A partition with no value of its own has the partitioned index's.
 */
SearchOptions
search_options_of_index(const IndexArgument *index, Slice text)
{
	SearchOptions options = search_options_default(text);
	SearchOptions first = options;
	bool same_language = true;
	bool same_weights = true;
	ListCell *cell;

	if (index == NULL)
		return options;
	apply_options(&options, index->index);
	if (index->index->rd_rel->relkind != RELKIND_PARTITIONED_INDEX || index->leaves.items == NIL)
		return options;
	foreach (cell, index->leaves.items)
	{
		SearchOptions own = options;

		apply_options(&own, ((Leaf *) lfirst(cell))->index);
		if (foreach_current_index(cell) == 0)
			first = own;
		same_language &= own.language == first.language;
		for (int field = 0; field < FIELD_COUNT; field++)
			same_weights &= own.field_weights[field] == first.field_weights[field];
	}
	if (same_language)
		options.language = first.language;
	if (same_weights)
		memcpy(options.field_weights, first.field_weights, sizeof(options.field_weights));
	return options;
}
