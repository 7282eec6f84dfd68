/*
 * targets.c
 *	  libFuzzer targets. The code under test needs a server, so the fuzzer runs inside a backend.
 *
 * An error with an SQLSTATE that the target expects is a pass. Any other is a finding, and so is
 * an input that takes too much processor time for its length.
 */
#include "postgres.h"

#include <time.h>

#include "access/genam.h"
#include "access/xact.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "am/scan/conditions.h"
#include "catalog/pg_collation.h"
#include "compat.h"
#include "match/matcher.h"
#include "search/search.h"
#include "text/tokenizer.h"

SQL_FUNCTION(sieve_fuzz);

extern int LLVMFuzzerRunDriver(int *argc, char ***argv, int (*test)(const uint8 *, size_t));
extern Datum sieve_doc_in(PG_FUNCTION_ARGS);
extern Datum sieve_doc_out(PG_FUNCTION_ARGS);
extern Datum sieve_doc_recv(PG_FUNCTION_ARGS);
extern Datum sieve_html(PG_FUNCTION_ARGS);
extern Datum sieve_markdown(PG_FUNCTION_ARGS);

/* Several times what the slowest linear work takes, with the fuzzer's instrumentation. */
#define SECONDS_FOR_ANY_INPUT 0.1
#define SECONDS_PER_BYTE 5e-6

/* Enough for work that grows with the square of the length to pass that limit. */
#define STRETCHED_BYTES 32768
#define MAX_STRETCHED_PIECES 2

#define REQUIRE(condition) require(condition, #condition)

static void
require(bool holds, const char *condition)
{
	if (!holds)
		elog(ERROR, "failed: %s", condition);
}

typedef struct FuzzTarget
{
	const char *name;
	void (*run)(Slice input);
	bool takes_bytes; /* and not only valid text */
	int expected_category;
} FuzzTarget;

static const FuzzTarget *target;
static Relation fuzzed_index;
static View *fuzzed_view;
static const Run *sound_run;
static size_t bytes_in_hand;

static text *
as_text(Slice input)
{
	return cstring_to_text_with_len(input.bytes, (int) input.length);
}

/* A query reads back, and it ranks its own text above 0 exactly if it matches it. */
static void
check_query(SieveQuery *query, Slice input)
{
	char *printed = query_print(query);
	Matcher *matcher = matcher_create(query, NULL);
	bool matches = matcher_matches_text(matcher, input);

	REQUIRE(datum_image_eq(PointerGetDatum(query),
	                       PointerGetDatum(query_read((Slice){printed, strlen(printed)})), false,
	                       -1));
	matcher_read_document(matcher, (Document){.plain = input});
	REQUIRE(matches == (matcher_rank(matcher).rank > 0));
}

static void
fuzz_query(Slice input)
{
	check_query(query_read(input), input);
}

/* Half of all that is asked for is absent. */
static uint32
invent_rows(Slice word)
{
	uint64 hash = XXH3_64bits(word.bytes, word.length);

	return hash % 2 == 0 ? 0 : 1U << hash / 2 % 8;
}

static void
invent_answers(StatisticsSource *source UNUSED, List *questions)
{
	ListCell *cell;

	foreach (cell, questions)
	{
		Question *question = lfirst(cell);
		Slice word = question_word(question);

		question->rows = question->close_rows = question->rarest_rows = invent_rows(word);
		if (question->kind != ASK_PARTS)
			continue;
		question->parts = (WordParts){
			word.length, .rows = palloc0(word.length * (word.length + 2) * sizeof(uint32))};
		for (size_t start = 0; start < word.length; start++)
			for (size_t end = start + 1; end <= word.length; end++)
				if (!utf8_is_continuation(word.bytes[start]) &&
				    utf8_clip(word.bytes, word.length, end) == end)
					*word_parts_rows(&question->parts, start, end) =
						invent_rows((Slice){word.bytes + start, end - start});
	}
}

/* The text's length picks the options. */
static void
fuzz_search(Slice input)
{
	static const char *const languages[] = {"english", "french", "german",
	                                        "arabic",  "hebrew", "irish"};
	StatisticsSource source = {.collection = {.rows = 1000}, .answer = invent_answers};
	SearchOptions options = search_options_default(input);
	size_t language = input.length % 7;

	options.requires_all = input.length % 2 == 0;
	options.has_prefix = input.length % 3 == 0;
	options.syntax = (Syntax) Min(input.length % 5, SYNTAX_WEB);
	if (language < lengthof(languages))
		options.language =
			language_by_name((Slice){languages[language], strlen(languages[language])});
	check_query(search_make(&options, input.length % 11 < 3 ? NULL : &source), input);
}

/* Each word is one word when it is read again, and the same one. */
static void
fuzz_words(Slice input)
{
	WordReader reader;
	WordReader again;

	word_reader_init(&reader, false);
	word_reader_init(&again, false);
	for (word_reader_start(&reader, input); word_reader_next(&reader);)
	{
		REQUIRE(reader.start < reader.end && reader.end <= input.length);
		if (word_is_marker(reader.word))
			continue;
		word_reader_start(&again, reader.word);
		REQUIRE(word_reader_next(&again) && slice_equals(again.word, reader.word) &&
		        !word_reader_next(&again));
	}
}

/* The first line is a pattern for the rest, and the server's LIKE is the judge. */
static void
fuzz_pattern(Slice input)
{
	const char *newline = memchr(input.bytes, '\n', input.length);
	Slice source = {input.bytes, newline != NULL ? (size_t) (newline - input.bytes) : 0};
	Slice subject = slice_from(input, source.length + (newline != NULL));
	LikePattern *pattern = like_parse(source, false);

	if (pattern != NULL)
		REQUIRE(like_matches(pattern, subject) ==
		        DatumGetBool(DirectFunctionCall2Coll(textlike, C_COLLATION_OID,
		                                             PointerGetDatum(as_text(subject)),
		                                             PointerGetDatum(as_text(source)))));
}

static void
require_reads_back(Datum doc)
{
	REQUIRE(datum_image_eq(
		doc, DirectFunctionCall1(sieve_doc_in, DirectFunctionCall1(sieve_doc_out, doc)), false,
		-1));
}

static void
fuzz_doc_text(Slice input)
{
	require_reads_back(
		DirectFunctionCall1(sieve_doc_in, CStringGetDatum(pnstrdup(input.bytes, input.length))));
}

static void
fuzz_doc_binary(Slice input)
{
	StringInfoData message;

	initStringInfo(&message);
	append_slice(&message, input);
	require_reads_back(DirectFunctionCall1(sieve_doc_recv, PointerGetDatum(&message)));
}

static void
fuzz_page(Slice input, PGFunction convert)
{
	Datum doc =
		DirectFunctionCall2(convert, PointerGetDatum(as_text(input)), CStringGetTextDatum(""));
	const char *printed = DatumGetCString(DirectFunctionCall1(sieve_doc_out, doc));

	REQUIRE(pg_verifymbstr(printed, (int) strlen(printed), true));
	require_reads_back(doc);
}

static void
fuzz_markdown(Slice input)
{
	fuzz_page(input, sieve_markdown);
}

static void
fuzz_html(Slice input)
{
	fuzz_page(input, sieve_html);
}

/* Dollar signs cut the input into pieces, and the second and the fourth are repeated. */
static void
fuzz_stretched_page(Slice input, PGFunction convert)
{
	StringInfoData page;

	initStringInfo(&page);
	for (int number = 0; input.length > 0; number++)
	{
		const char *sign = memchr(input.bytes, '$', input.length);
		Slice piece = {input.bytes, sign != NULL ? (size_t) (sign - input.bytes) : input.length};
		bool repeats = number % 2 == 1 && number < 2 * MAX_STRETCHED_PIECES && piece.length > 0;

		for (size_t i = repeats ? STRETCHED_BYTES / piece.length : 1; i > 0; i--)
			append_slice(&page, piece);
		input = slice_from(input, piece.length + (sign != NULL));
	}
	bytes_in_hand = page.len;
	DirectFunctionCall2(convert, CStringGetTextDatum(page.data), CStringGetTextDatum(""));
}

static void
fuzz_long_markdown(Slice input)
{
	fuzz_stretched_page(input, sieve_markdown);
}

static void
fuzz_long_html(Slice input)
{
	fuzz_stretched_page(input, sieve_html);
}

static void
ignore_digest(void *state UNUSED, uint32 row UNUSED, uint64 digest UNUSED)
{
}

static double
see_no_row(void *state UNUSED, uint32 row UNUSED)
{
	return 0;
}

static void
rank_segment(Segment *segment, const char *words)
{
	ScanKeyData key = {.sk_argument = PointerGetDatum(query_read((Slice){words, strlen(words)}))};
	const OrderMethods *methods = format_of(fuzzed_index)->order;
	void *cursor = methods->open(methods->prepare(fuzzed_index, &key), segment, (Wanted){0},
	                             (Gauge){see_no_row, NULL});

	for (Step step; methods->step(cursor, &step) && !step.gives_up;)
		REQUIRE(!step.has_row || step.row < segment->rows);
}

static void
scan_segment(Segment *segment, const ScanKeyData *keys, int count)
{
	Conditions *conditions = conditions_create(fuzzed_view, keys, count);

	for (SegmentRows rows = conditions_open(conditions, segment);
	     conditions_next(conditions, &rows);)
		REQUIRE(rows.row < segment->rows);
}

/* A filter that leaves few rows lists them, and one that leaves most tests each. */
static void
filter_segment(Segment *segment, ScanKeyData search)
{
	const Columns *columns = columns_of(fuzzed_index);
	FilterReader *readers = filter_readers_open(columns, segment);
	ScanKeyData keys[] = {
		search,
		{.sk_attno = 2, .sk_strategy = STRATEGY_GREATER, .sk_argument = Int32GetDatum(0)},
		{.sk_attno = 3,
	     .sk_strategy = STRATEGY_EQUAL,
	     .sk_collation = C_COLLATION_OID,
	     .sk_argument = CStringGetTextDatum("label 7")},
		{.sk_attno = 2, .sk_flags = SK_ISNULL | SK_SEARCHNULL}};
	StringInfoData room;

	scan_segment(segment, keys, 2);
	scan_segment(segment, keys, 3);
	scan_segment(segment, keys + 2, 2);
	initStringInfo(&room);
	for (uint32 row = 0; row < segment->rows; row++)
		filters_read_row(columns, readers, row, &room);
	for (int i = 0; i < columns->filter_count; i++)
		filter_check(&readers[i]);
}

static void
search_segment(Segment *segment)
{
	const Format *format = format_of(fuzzed_index);
	bool by_words = format->strategies & STRATEGY_BIT(STRATEGY_MATCH);
	const char *words = "\"super mario\" OR *ari* OR lugii~2 OR 東京";
	ScanKeyData key = {.sk_attno = 1,
	                   .sk_strategy = by_words ? STRATEGY_MATCH : STRATEGY_LIKE,
	                   .sk_collation = C_COLLATION_OID,
	                   .sk_argument =
	                       by_words ? PointerGetDatum(query_read((Slice){words, strlen(words)}))
	                                : CStringGetTextDatum("%ario 1_%")};

	scan_segment(segment, &key, 1);
	if (columns_of(fuzzed_index)->filter_count > 0)
		filter_segment(segment, key);
	if (format->order == NULL)
		return;
	rank_segment(segment, words);
	rank_segment(segment, "{search language=english lugii:0~2} supermario lugii 東京");
}

/* The input is a list of changes to a sound segment: two bytes of offset and one to XOR. */
static void
fuzz_segment(Slice input)
{
	View view = *fuzzed_view;
	size_t bytes = sound_run->entry.bytes;
	Segment *segment;
	ListCell *cell;

	view.pages = list_copy(view.pages);
	foreach (cell, view.pages)
		lfirst(cell) = unconstify(
			char *, slice_copy((Slice){lfirst(cell), PAGE_CAPACITY + STREAM_PADDING}).bytes);
	for (const uint8 *at = (const uint8 *) input.bytes;
	     at + 3 <= (const uint8 *) input.bytes + input.length; at += 3)
	{
		size_t offset = (at[0] << 8 | at[1]) % bytes;

		((uint8 *) list_nth(view.pages, offset / PAGE_CAPACITY))[offset % PAGE_CAPACITY] ^= at[2];
	}
	segment = segment_open(&view, sound_run);
	search_segment(segment);
	format_of(fuzzed_index)->inspect->check(segment, ignore_digest, NULL);
}

static const FuzzTarget targets[] = {
	{"query", fuzz_query, false, ERRCODE_PROGRAM_LIMIT_EXCEEDED},
	{"search", fuzz_search, false, ERRCODE_PROGRAM_LIMIT_EXCEEDED},
	{"words", fuzz_words, false, 0},
	{"pattern", fuzz_pattern, false, 0},
	{"doc_text", fuzz_doc_text, false, ERRCODE_DATA_EXCEPTION},
	{"doc_binary", fuzz_doc_binary, true, ERRCODE_DATA_EXCEPTION},
	{"markdown", fuzz_markdown, false, 0},
	{"html", fuzz_html, false, 0},
	{"long_markdown", fuzz_long_markdown, false, 0},
	{"long_html", fuzz_long_html, false, 0},
	{"segment", fuzz_segment, true, 0},
};

static void
check_time(clock_t start)
{
	double seconds = (double) (clock() - start) / CLOCKS_PER_SEC;

	if (seconds <= SECONDS_FOR_ANY_INPUT + SECONDS_PER_BYTE * (double) bytes_in_hand)
		return;
	elog(WARNING, "%zu bytes took %.3f s", bytes_in_hand, seconds);
	abort();
}

static int
run_one(const uint8 *bytes, size_t length)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "fuzz", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	clock_t start = clock();

	bytes_in_hand = length;
	PG_TRY();
	{
		if (target->takes_bytes || pg_verifymbstr((const char *) bytes, (int) length, true))
			target->run((Slice){(const char *) bytes, length});
	}
	PG_CATCH();
	{
		int code = geterrcode();

		if (code != ERRCODE_INDEX_CORRUPTED &&
		    ERRCODE_TO_CATEGORY(code) != target->expected_category)
		{
			EmitErrorReport();
			abort();
		}
		FlushErrorState();
	}
	PG_END_TRY();
	check_time(start);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
	return 0;
}

/* The index has one segment, of a text, and perhaps of an integer and a second text as filters. */
static void
load_sound_segment(Oid index)
{
	List *pages = NIL;

	fuzzed_index = index_open(index, AccessShareLock);
	fuzzed_view = view_open(fuzzed_index, NULL);
	REQUIRE(fuzzed_view->directory->runs.count == 1);
	sound_run = &fuzzed_view->directory->runs.items[0];
	for (uint32 ordinal = 0; (uint64) ordinal * PAGE_CAPACITY < sound_run->entry.bytes; ordinal++)
	{
		pages = lappend(pages, palloc0(PAGE_CAPACITY + STREAM_PADDING));
		view_copy_page(fuzzed_view, sound_run, ordinal, llast(pages));
	}
	fuzzed_view->pages = pages;

	/* Out here even index_corrupted is a failure, so the undamaged segment must pass. */
	fuzz_segment((Slice){"", 0});
}

/* Takes a target's name, an index or 0, and libFuzzer's arguments. It ends the process. */
Datum
sieve_fuzz(PG_FUNCTION_ARGS)
{
	const char *name = PG_GETARG_CSTRING(0);
	char *words[16] = {"sieve_fuzz"};
	char **argv = words;
	int argc = 1;

	for (target = targets; strcmp(target->name, name) != 0; target++)
		REQUIRE(target + 1 < targets + lengthof(targets));
	if (OidIsValid(PG_GETARG_OID(1)))
		load_sound_segment(PG_GETARG_OID(1));
	for (char *word = strtok(PG_GETARG_CSTRING(2), " "); word != NULL && argc < 15;
	     word = strtok(NULL, " "))
		words[argc++] = word;
	PG_RETURN_INT32(LLVMFuzzerRunDriver(&argc, &argv, run_one));
}
