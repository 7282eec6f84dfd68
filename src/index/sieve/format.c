/*
 * format.c
 *	  The sieve access method.
 */
#include "postgres.h"

#include "compat.h"
#include "index/sieve/sieve.h"

SQL_FUNCTION(sieve_handler);

static bytea *
sieve_options(Datum options, bool validate)
{
	return options_parse_common(options, validate);
}

const Format sieve_format = {
	.name = "sieve",
	.kind = SIEVE_KIND,
	.version = SIEVE_VERSION,
	.strategies = STRATEGY_BIT(STRATEGY_MATCH) | STRATEGY_BIT(STRATEGY_DISTANCE) |
                  STRATEGY_BIT(STRATEGY_DISTANCE_NULLS_FIRST),
	.folds_text = true,
	.options = sieve_options,
	.build = &sieve_build_methods,
	.search = &sieve_search_methods,
	.order = &sieve_order_methods,
	.inspect = &sieve_inspect_methods,
};

Datum
sieve_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&sieve_format));
}
