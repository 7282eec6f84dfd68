/*
 * options.c
 *	  The index options that every access method has.
 */
#include "postgres.h"

#include "am/format.h"

/* Every scan reads all the pending rows, so there should be few. */
#define DEFAULT_PENDING_LIMIT 64
#define MIN_PENDING_LIMIT 8
#define MAX_PENDING_LIMIT 65536

bytea *
options_parse(local_relopts *definitions, Datum options, bool validate)
{
	add_local_int_reloption(definitions, "pending_limit",
	                        "Kilobytes of new rows at which they are flushed to a segment",
	                        DEFAULT_PENDING_LIMIT, MIN_PENDING_LIMIT, MAX_PENDING_LIMIT,
	                        offsetof(CommonOptions, pending_limit));
	return build_local_reloptions(definitions, options, validate);
}

bytea *
options_parse_common(Datum options, bool validate)
{
	local_relopts definitions;

	init_local_reloptions(&definitions, sizeof(CommonOptions));
	return options_parse(&definitions, options, validate);
}

bool
options_share_statistics(Relation index)
{
	return index->rd_options != NULL &&
	       ((const CommonOptions *) index->rd_options)->shared_statistics;
}

uint32
options_pending_pages(Relation index)
{
	const CommonOptions *options = (const CommonOptions *) index->rd_options;
	uint32 kilobytes = options != NULL ? options->pending_limit : DEFAULT_PENDING_LIMIT;

	return kilobytes * 1024 / BLCKSZ + 1;
}
