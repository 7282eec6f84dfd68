/*
 * mark_offsets.c
 *	  sieve_marks(): where a snippet's marks would be, in characters.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/array.h"

#include "compat.h"
#include "match/snippet_text.h"

SQL_FUNCTION(sieve_array_marks);

static void
put_marks(ReturnSetInfo *result, int32 part, Slice text, const Mark *marks, uint32 words)
{
	SliceVector marked = snippet_find_marked(text, marks, words);
	const char *counted = text.bytes;
	size_t position = 1;

	for (const Slice *mark = marked.items; mark < marked.items + marked.count; mark++)
	{
		Datum values[3] = {Int32GetDatum(part)};
		bool nulls[lengthof(values)] = {0};

		position += charset_count((Slice){counted, mark->bytes - counted});
		counted = mark->bytes;
		values[1] = Int32GetDatum((int32) position);
		values[2] = Int32GetDatum((int32) charset_count(*mark));
		tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
	}
	pfree(marked.items);
}

/* An array's NULL elements are no parts of its document, but its bitmap gives them numbers. */
static Datum
list_numbered_marks(FunctionCallInfo fcinfo, Document document, const bits8 *null_bitmap)
{
	Matcher *matcher = matcher_for_argument(fcinfo, 1);
	const Mark *marks = marks_find(matcher, document);
	const RowParts *row_parts = &matcher_row(matcher)->row_parts;
	int32 number = 0;

	InitMaterializedSRF(fcinfo, 0);
	for (uint32 i = 0; i < row_parts->parts.count; i++)
	{
		const Part *part = &row_parts->parts.items[i];

		while (null_bitmap != NULL &&
		       (null_bitmap[number / BITS_PER_BYTE] >> number % BITS_PER_BYTE & 1) == 0)
			number++;
		put_marks((ReturnSetInfo *) fcinfo->resultinfo, ++number,
		          charset_to_utf8(document_part(document, i).text), marks + part->start,
		          part->end - part->start);
	}
	PG_RETURN_VOID();
}

static Datum
list_marks(FunctionCallInfo fcinfo, Document document)
{
	return list_numbered_marks(fcinfo, document, NULL);
}

DOCUMENT_FUNCTION(text, marks, list_marks);
DOCUMENT_FUNCTION(doc, marks, list_marks);

Datum
sieve_array_marks(PG_FUNCTION_ARGS)
{
	ArrayType *array = PG_GETARG_ARRAYTYPE_P(0);

	return list_numbered_marks(fcinfo, document_of_array(PointerGetDatum(array)),
	                           ARR_NULLBITMAP(array));
}
