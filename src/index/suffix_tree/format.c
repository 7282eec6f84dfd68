/*
 * format.c
 *	  The suffix_tree access method.
 */
#include "postgres.h"

#include "compat.h"
#include "index/suffix_tree/suffix_tree.h"

SQL_FUNCTION(sieve_suffix_tree_handler);

static bytea *
tree_options(Datum options, bool validate)
{
	return options_parse_common(options, validate);
}

static const Format tree_format = {
	.name = "suffix_tree",
	.searched_types = "text and varchar",
	.kind = TREE_KIND,
	.version = TREE_VERSION,
	.strategies =
		STRATEGY_BIT(STRATEGY_LIKE) | STRATEGY_BIT(STRATEGY_EQUAL) | STRATEGY_BIT(STRATEGY_PREFIX),
	.holds_texts = true,
	.has_plain_tids = true,
	.options = tree_options,
	.build = &tree_build_methods,
	.search = &tree_search_methods,
	.substring = &tree_substring_methods,
	.inspect = &tree_inspect_methods,
};

static bool
is_tree_format(const Format *format)
{
	return format == &tree_format;
}

const Requirement tree_index = {is_tree_format, "suffix_tree"};

Datum
sieve_suffix_tree_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&tree_format));
}
