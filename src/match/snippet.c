/*
 * snippet.c
 *	  sieve_snippet(): the passages with the most of the query in them, in the row's own spelling.
 */
#include "postgres.h"

#include "compat.h"
#include "match/passages.h"
#include "match/snippet_text.h"

/* Each takes a pass over the row. */
#define MAX_FRAGMENTS 100

enum
{
	ARGUMENT_VALUE,
	ARGUMENT_QUERY,
	ARGUMENT_MAX_WORDS,
	ARGUMENT_START_MARK,
	ARGUMENT_STOP_MARK,
	ARGUMENT_ESCAPE_HTML,
	ARGUMENT_ELLIPSIS,
	ARGUMENT_FRAGMENTS /* only the polymorphic function has it */
};

static SnippetStyle
read_style(FunctionCallInfo fcinfo)
{
	if (PG_GETARG_INT32(ARGUMENT_MAX_WORDS) < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("max_words must be at least 1"));
	return (SnippetStyle){.max_words = PG_GETARG_INT32(ARGUMENT_MAX_WORDS),
	                      .start_mark = text_to_utf8(PG_GETARG_TEXT_PP(ARGUMENT_START_MARK)),
	                      .stop_mark = text_to_utf8(PG_GETARG_TEXT_PP(ARGUMENT_STOP_MARK)),
	                      .escape = PG_GETARG_BOOL(ARGUMENT_ESCAPE_HTML),
	                      .ellipsis = text_to_utf8(PG_GETARG_TEXT_PP(ARGUMENT_ELLIPSIS))};
}

static uint32
read_fragments(FunctionCallInfo fcinfo)
{
	int32 fragments = PG_NARGS() > ARGUMENT_FRAGMENTS ? PG_GETARG_INT32(ARGUMENT_FRAGMENTS) : 1;

	if (fragments < 1 || fragments > MAX_FRAGMENTS)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
		        errmsg("fragments must be between 1 and %d", MAX_FRAGMENTS));
	return fragments;
}

/* Takes the next passage, with those that touch it. */
static Passage
join_touching(const Passages *passages, size_t *next)
{
	Passage joined = passages->items[(*next)++];

	while (*next < passages->count && passages->items[*next].part == joined.part &&
	       passages->items[*next].start == joined.end)
		joined.end = passages->items[(*next)++].end;
	return joined;
}

static Datum
make_snippet(FunctionCallInfo fcinfo, Document document)
{
	SnippetStyle style = read_style(fcinfo);
	Matcher *matcher = matcher_for_argument(fcinfo, ARGUMENT_QUERY);
	const Mark *marks = marks_find(matcher, document);
	const RowParts *row_parts = &matcher_row(matcher)->row_parts;
	Passages passages =
		passages_choose(row_parts, marks, matcher_program(matcher)->query->term_count,
	                    style.max_words, read_fragments(fcinfo));
	StringInfoData out;

	/* A row with no words can still have signs to show. */
	if (passages.count == 0 && row_parts->parts.count > 0)
		*vector_add(&passages) = (Passage){0};
	initStringInfo(&out);
	for (size_t next = 0; next < passages.count;)
	{
		Passage passage = join_touching(&passages, &next);

		snippet_append(&out, charset_to_utf8(document_part(document, passage.part).text),
		               passage.start - row_parts->parts.items[passage.part].start,
		               passage.end - passage.start, marks + passage.start, &style);
		if (next < passages.count)
			snippet_append_ellipsis(&out, &style);
	}
	PG_RETURN_TEXT_P(text_from_utf8((Slice){out.data, out.len}));
}

DOCUMENT_FUNCTIONS(snippet, make_snippet);
