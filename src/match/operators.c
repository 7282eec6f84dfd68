/*
 * operators.c
 *	  The SQL functions that match, rank and list the words of one value.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "funcapi.h"
#include "utils/builtins.h"

#include "compat.h"
#include "match/matcher.h"
#include "match/operators.h"
#include "text/tokenizer.h"

SQL_FUNCTION(sieve_text_matches);
SQL_FUNCTION(sieve_doc_matches);
SQL_FUNCTION(sieve_text_rank);
SQL_FUNCTION(sieve_doc_rank);
SQL_FUNCTION(sieve_text_distance);
SQL_FUNCTION(sieve_doc_distance);
SQL_FUNCTION(sieve_text_distance_nulls_first);
SQL_FUNCTION(sieve_doc_distance_nulls_first);
SQL_FUNCTION(sieve_text_hit);
SQL_FUNCTION(sieve_doc_hit);
SQL_FUNCTION(sieve_text_words);
SQL_FUNCTION(sieve_doc_words);

static const char *const tier_names[] = {"exact", "prefix", "infix", "fuzzy1", "fuzzy2"};

static Matcher *
read_document(FunctionCallInfo fcinfo, Document document)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);

	matcher_read_document(matcher, document);
	return matcher;
}

Datum
sieve_text_matches(PG_FUNCTION_ARGS)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);

	PG_RETURN_BOOL(matcher_matches_text(matcher, text_to_utf8(PG_GETARG_TEXT_PP(0))));
}

Datum
sieve_doc_matches(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(matcher_matches(read_document(fcinfo, document_of_doc(PG_GETARG_DATUM(0)))));
}

Datum
sieve_text_rank(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(
		matcher_rank(read_document(fcinfo, document_of_text(PG_GETARG_DATUM(0)))).rank);
}

Datum
sieve_doc_rank(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(matcher_rank(read_document(fcinfo, document_of_doc(PG_GETARG_DATUM(0)))).rank);
}

Datum
sieve_text_distance(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(rank_to_distance(DatumGetFloat8(sieve_text_rank(fcinfo))));
}

Datum
sieve_doc_distance(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(rank_to_distance(DatumGetFloat8(sieve_doc_rank(fcinfo))));
}

static Datum
distance_nulls_first(FunctionCallInfo fcinfo, PGFunction distance)
{
	if (PG_ARGISNULL(1))
		PG_RETURN_NULL();
	return PG_ARGISNULL(0) ? Float8GetDatum(-INFINITY) : distance(fcinfo);
}

Datum
sieve_text_distance_nulls_first(PG_FUNCTION_ARGS)
{
	return distance_nulls_first(fcinfo, sieve_text_distance);
}

Datum
sieve_doc_distance_nulls_first(PG_FUNCTION_ARGS)
{
	return distance_nulls_first(fcinfo, sieve_doc_distance);
}

bool
function_is_rank(Oid function)
{
	FmgrInfo info;

	fmgr_info(function, &info);
	return info.fn_addr == sieve_text_rank || info.fn_addr == sieve_doc_rank;
}

static NullableDatum
nullable_text(const char *bytes, size_t length)
{
	if (bytes == NULL)
		return (NullableDatum){.isnull = true};
	return (NullableDatum){.value = PointerGetDatum(cstring_to_text_with_len(bytes, (int) length))};
}

static Datum
describe_hit(FunctionCallInfo fcinfo, Document document)
{
	Matcher *matcher = read_document(fcinfo, document);
	Ranking ranking = matcher_rank(matcher);
	Datum values[4] = {Float8GetDatum(ranking.rank)};
	bool nulls[4] = {false, ranking.rank == 0, ranking.part == NULL, true};
	TupleDesc description;

	if (get_call_result_type(fcinfo, NULL, &description) != TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	if (ranking.rank > 0)
		values[1] = CStringGetTextDatum(tier_names[ranking.tier]);
	if (ranking.part != NULL)
	{
		DocumentPart part =
			document_part(document, ranking.part - matcher_row(matcher)->row_parts.parts.items);
		NullableDatum section = nullable_text(part.section.bytes, part.section.length);

		values[2] = CStringGetTextDatum(field_names[part.field]);
		values[3] = section.value;
		nulls[3] = section.isnull;
	}
	return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(description), values, nulls));
}

Datum
sieve_text_hit(PG_FUNCTION_ARGS)
{
	return describe_hit(fcinfo, document_of_text(PG_GETARG_DATUM(0)));
}

Datum
sieve_doc_hit(PG_FUNCTION_ARGS)
{
	return describe_hit(fcinfo, document_of_doc(PG_GETARG_DATUM(0)));
}

static Datum
list_words(FunctionCallInfo fcinfo, Document document)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	int32 position = 0;
	WordReader reader;

	InitMaterializedSRF(fcinfo, 0);
	word_reader_init(&reader, false);
	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);
		NullableDatum section = nullable_text(part.section.bytes, part.section.length);
		Datum values[4] = {0, CStringGetTextDatum(field_names[part.field]), 0, section.value};
		bool nulls[4] = {false, false, false, section.isnull};

		word_reader_start(&reader, charset_to_utf8(part.text));
		while (word_reader_next(&reader))
		{
			values[0] = PointerGetDatum(text_from_utf8(reader.word));
			values[2] = Int32GetDatum(++position);
			tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
			pfree(DatumGetPointer(values[0]));
		}
	}
	PG_RETURN_VOID();
}

Datum
sieve_text_words(PG_FUNCTION_ARGS)
{
	return list_words(fcinfo, document_of_text(PG_GETARG_DATUM(0)));
}

Datum
sieve_doc_words(PG_FUNCTION_ARGS)
{
	return list_words(fcinfo, document_of_doc(PG_GETARG_DATUM(0)));
}
