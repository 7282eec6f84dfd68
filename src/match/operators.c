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
SQL_FUNCTION(sieve_text_distance_nulls_first);
SQL_FUNCTION(sieve_array_distance_nulls_first);
SQL_FUNCTION(sieve_doc_distance_nulls_first);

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

static Datum
matches(FunctionCallInfo fcinfo, Document document)
{
	PG_RETURN_BOOL(matcher_matches(read_document(fcinfo, document)));
}

DOCUMENT_FUNCTION(array, matches, matches);
DOCUMENT_FUNCTION(doc, matches, matches);

static Datum
rank(FunctionCallInfo fcinfo, Document document)
{
	PG_RETURN_FLOAT8(matcher_rank(read_document(fcinfo, document)).rank);
}

DOCUMENT_FUNCTIONS(rank, rank);

static Datum
distance(FunctionCallInfo fcinfo, Document document)
{
	PG_RETURN_FLOAT8(rank_to_distance(DatumGetFloat8(rank(fcinfo, document))));
}

DOCUMENT_FUNCTIONS(distance, distance);

static Datum
distance_nulls_first(FunctionCallInfo fcinfo, PGFunction of_value)
{
	if (PG_ARGISNULL(1))
		PG_RETURN_NULL();
	return PG_ARGISNULL(0) ? Float8GetDatum(-INFINITY) : of_value(fcinfo);
}

Datum
sieve_text_distance_nulls_first(PG_FUNCTION_ARGS)
{
	return distance_nulls_first(fcinfo, sieve_text_distance);
}

Datum
sieve_array_distance_nulls_first(PG_FUNCTION_ARGS)
{
	return distance_nulls_first(fcinfo, sieve_array_distance);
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
	return info.fn_addr == sieve_text_rank || info.fn_addr == sieve_array_rank ||
	       info.fn_addr == sieve_doc_rank;
}

bool
function_is_distance(Oid function)
{
	static const PGFunction distances[] = {sieve_text_distance,
	                                       sieve_array_distance,
	                                       sieve_doc_distance,
	                                       sieve_text_distance_nulls_first,
	                                       sieve_array_distance_nulls_first,
	                                       sieve_doc_distance_nulls_first};
	FmgrInfo info;

	fmgr_info(function, &info);
	for (size_t i = 0; i < lengthof(distances); i++)
		if (info.fn_addr == distances[i])
			return true;
	return false;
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

DOCUMENT_FUNCTIONS(hit, describe_hit);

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
			if (word_is_gap(reader.word))
				continue;
			values[0] = PointerGetDatum(text_from_utf8(reader.word));
			values[2] = Int32GetDatum(++position);
			tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
			pfree(DatumGetPointer(values[0]));
		}
	}
	PG_RETURN_VOID();
}

DOCUMENT_FUNCTIONS(words, list_words);
