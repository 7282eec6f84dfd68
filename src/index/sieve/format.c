/*
 * format.c
 *	  The sieve access method.
 */
#include "postgres.h"

#include "compat.h"
#include "index/sieve/options.h"
#include "index/sieve/orders.h"
#include "index/sieve/sieve.h"

SQL_FUNCTION(sieve_handler);

const Format sieve_format = {
	.name = "sieve",
	.searched_types = "text, varchar, text[] and sieve_doc",
	.kind = SIEVE_KIND,
	.version = SIEVE_VERSION,
	.strategies = STRATEGY_BIT(STRATEGY_MATCH) | STRATEGY_BIT(STRATEGY_DISTANCE) |
                  STRATEGY_BIT(STRATEGY_DISTANCE_NULLS_FIRST),
	.folds_text = true,
	.options = sieve_options,
	.build = &sieve_build_methods,
	.search = &sieve_search_methods,
	.order = &bounded_order_methods,
	.inspect = &sieve_inspect_methods,
};

Datum
sieve_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&sieve_format));
}
