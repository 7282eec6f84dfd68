/*
 * format.c
 *	  The sieve access method.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "compat.h"
#include "words/words.h"

SQL_FUNCTION(sieve_handler);

static bytea *
words_options(Datum options, bool validate)
{
	return options_parse_common(options, validate);
}

const Format words_format = {
	.name = "sieve",
	.kind = WORDS_KIND,
	.version = WORDS_VERSION,
	.strategies = STRATEGY_BIT(STRATEGY_MATCH) | STRATEGY_BIT(STRATEGY_DISTANCE) |
                  STRATEGY_BIT(STRATEGY_DISTANCE_NULLS_FIRST),
	.folds_text = true,
	.options = words_options,
	.build = &words_build_methods,
	.search = &words_search_methods,
	.order = &words_order_methods,
	.inspect = &words_inspect_methods,
};

Datum
sieve_handler(PG_FUNCTION_ARGS UNUSED)
{
	PG_RETURN_POINTER(format_access_method(&words_format));
}

Document
words_document(Relation index, const struct varlena *value)
{
	if (index->rd_opcintype[0] == TEXTOID)
		return document_of_text(PointerGetDatum(value));
	return document_of_doc(PointerGetDatum(value));
}
