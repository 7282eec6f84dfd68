/*
 * format.c
 *	  What a sieve index holds when its operator class is sieve_trgm_ops.
 */
#include "postgres.h"

#include "index/trigram/trigram.h"

const Format trigram_format = {
	.name = "sieve_trgm",
	.searched_types = "text and varchar",
	.kind = TRIGRAM_KIND,
	.version = TRIGRAM_VERSION,
	.strategies = LIKENESS_STRATEGIES,
	.build = &trigram_build_methods,
	.search = &trigram_search_methods,
	.order = &trigram_order_methods,
	.inspect = &trigram_inspect_methods,
};
