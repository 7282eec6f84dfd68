/*
 * operators.c
 *	  The SQL functions that match, rank and list the words of one value.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "compat.h"
#include "query/matcher.h"
#include "text/words.h"

SQL_FUNCTION(sieve_text_matches);
SQL_FUNCTION(sieve_text_rank);
SQL_FUNCTION(sieve_text_words);

Datum
sieve_text_matches(PG_FUNCTION_ARGS)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);

	PG_RETURN_BOOL(matcher_matches_text(matcher, text_to_utf8(PG_GETARG_TEXT_PP(0))));
}

Datum
sieve_text_rank(PG_FUNCTION_ARGS)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);

	matcher_reset(matcher);
	matcher_read_part(matcher, FIELD_CONTENT, text_to_utf8(PG_GETARG_TEXT_PP(0)));
	PG_RETURN_FLOAT8(matcher_rank(matcher).rank);
}

Datum
sieve_text_words(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	Datum values[4] = {0, CStringGetTextDatum(field_names[FIELD_CONTENT])};
	bool nulls[4] = {false, false, false, true};
	WordReader reader;

	InitMaterializedSRF(fcinfo, 0);
	word_reader_init(&reader, false);
	word_reader_start(&reader, text_to_utf8(PG_GETARG_TEXT_PP(0)));
	for (int32 position = 1; word_reader_next(&reader); position++)
	{
		values[0] = PointerGetDatum(text_from_utf8(reader.word));
		values[2] = Int32GetDatum(position);
		tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
		pfree(DatumGetPointer(values[0]));
	}
	PG_RETURN_VOID();
}
