/*
 * format.c
 *	  The fuse access method.
 */
#include "postgres.h"

#include "compat.h"
#include "index/fuse/fuse.h"

SQL_FUNCTION(sieve_fuse_handler);

static const Format fuse_format = {
	.name = "fuse",
	.searched_types = "text, varchar and jsonb",
	.kind = FUSE_KIND,
	.version = FUSE_VERSION,
	.strategies = STRATEGY_BIT(STRATEGY_MATCH) | STRATEGY_BIT(STRATEGY_LIKE) |
                  STRATEGY_BIT(STRATEGY_ILIKE) | STRATEGY_BIT(STRATEGY_EQUAL) |
                  STRATEGY_BIT(STRATEGY_CONTAINS) | STRATEGY_BIT(STRATEGY_HAS_KEY) |
                  STRATEGY_BIT(STRATEGY_HAS_ANY_KEY) | STRATEGY_BIT(STRATEGY_HAS_ALL_KEYS) |
                  STRATEGY_BIT(STRATEGY_PATH_EXISTS) | STRATEGY_BIT(STRATEGY_PATH_HOLDS),
	.folds_text = true,
	.options = fuse_options,
	.setting = fuse_choose_setting,
	.build = &fuse_build_methods,
	.search = &fuse_search_methods,
	.inspect = &fuse_inspect_methods,
};

Datum
sieve_fuse_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&fuse_format));
}
