/*
 * format.c
 *	  The csi access method.
 */
#include "postgres.h"

#include "compat.h"
#include "index/csi/csi.h"

SQL_FUNCTION(sieve_csi_handler);

static const Format csi_format = {
	.name = "csi",
	.searched_types = "text and varchar",
	.kind = CSI_KIND,
	.version = CSI_VERSION,
	.strategies = STRATEGY_BIT(STRATEGY_MATCH) | STRATEGY_BIT(STRATEGY_LIKE) |
                  STRATEGY_BIT(STRATEGY_ILIKE) | STRATEGY_BIT(STRATEGY_EQUAL) |
                  STRATEGY_BIT(STRATEGY_PREFIX) | STRATEGY_BIT(STRATEGY_REGEX) |
                  STRATEGY_BIT(STRATEGY_IREGEX),
	.folds_text = true,
	.holds_texts = true,
	.options = csi_options,
	.build = &csi_build_methods,
	.search = &csi_search_methods,
	.substring = &csi_substring_methods,
	.inspect = &csi_inspect_methods,
};

Datum
sieve_csi_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&csi_format));
}
