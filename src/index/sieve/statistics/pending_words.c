/*
 * pending_words.c
 *	  Counts the words of pending rows for searches, and keeps them for as long as their log agrees.
 */
#include "postgres.h"

#include "lib/ilist.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "index/sieve/statistics/pending_words.h"
#include "index/sieve/sieve.h"
#include "store/log_reader.h"
#include "text/word_table.h"

/* Of sieve.lookup_cache_size, at most. */
#define KEPT_SHARE 0.75

#define BLOCK_BYTES (32 * 1024)

/* Among the numbers of the rows' words. */
#define END_OF_PART PG_UINT32_MAX
#define END_OF_ROW (PG_UINT32_MAX - 1)

typedef struct PendingWord
{
	Slice spelling;
	uint32 rows;
	uint32 last_row;
} PendingWord;

struct PendingWords
{
	dlist_node node;
	MemoryContext memory;
	Oid index;
	RunId log;
	bool is_whole; /* false while a row is being added, and so after an error */
	VECTOR(LogRecord) records;
	size_t bytes; /* of their values */
	FieldTotals totals;
	word_table_hash *numbers;
	VECTOR(PendingWord) words;
	Uint32Vector sketches; /* of each of those */
	Uint32Vector text;
	WordReader reader;
};

/* The most recently used first. */
static dlist_head kept = DLIST_STATIC_INIT(kept);

static void
forget(PendingWords *words)
{
	dlist_delete(&words->node);
	MemoryContextDelete(words->memory);
}

void
pending_words_trim(void)
{
	dlist_mutable_iter iterator;
	size_t bytes = 0;

	dlist_foreach_modify(iterator, &kept)
	{
		PendingWords *words = dlist_container(PendingWords, node, iterator.cur);
		size_t size = MemoryContextMemAllocated(words->memory, true);

		if ((double) (bytes + size) > KEPT_SHARE * lookup_cache_size * 1024)
			forget(words);
		else
			bytes += size;
	}
	lookup_cache_leave_room(bytes);
}

static PendingWords *
create(Oid index, RunId log)
{
	MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "sieve pending words", 0,
	                                             ALLOCSET_DEFAULT_INITSIZE, BLOCK_BYTES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	PendingWords *words = palloc(sizeof(PendingWords));

	*words = (PendingWords){.memory = memory, .index = index, .log = log, .is_whole = true};
	words->numbers = word_table_create(memory, 64, NULL);
	vector_init(&words->records);
	vector_init(&words->words);
	vector_init(&words->sketches);
	vector_init(&words->text);
	word_reader_init(&words->reader, false);
	MemoryContextSwitchTo(caller);
	MemoryContextSetParent(memory, TopMemoryContext);
	dlist_push_head(&kept, &words->node);
	return words;
}

/* It also forgets the index's logs that are gone. */
static PendingWords *
find_or_create(const View *view, RunId log)
{
	Oid index = RelationGetRelid(view->index);
	PendingWords *found = NULL;
	dlist_mutable_iter iterator;

	dlist_foreach_modify(iterator, &kept)
	{
		PendingWords *words = dlist_container(PendingWords, node, iterator.cur);

		if (words->index == index && words->log == log)
			found = words;
		else if (words->index == index &&
		         directory_find(view->directory, words->log, RUN_LOG) == NULL)
			forget(words);
	}
	if (found == NULL)
		return create(index, log);
	dlist_move_head(&kept, &found->node);
	return found;
}

static void
add_word(PendingWords *words, Slice spelling)
{
	uint32 row = words->totals.rows_with_words + 1;
	bool found;
	TableWord *entry = word_table_insert(words->numbers, spelling, &found);
	PendingWord *word;

	if (!found)
	{
		entry->word.bytes = memcpy(MemoryContextAlloc(words->memory, spelling.length),
		                           spelling.bytes, spelling.length);
		entry->number = (uint32) words->words.count;
		*vector_add(&words->words) = (PendingWord){.spelling = entry->word};
		*vector_add(&words->sketches) = word_sketch(spelling);
	}
	word = &words->words.items[entry->number];
	word->rows += word->last_row != row;
	word->last_row = row;
	*vector_add(&words->text) = entry->number;
}

static void
add_row(PendingWords *words, Document document)
{
	uint32 lengths[FIELD_COUNT] = {0};

	for (uint32 i = 0; i < document_part_count(document); i++)
	{
		DocumentPart part = document_part(document, i);

		for (word_reader_start(&words->reader, charset_to_utf8(part.text));
		     word_reader_next(&words->reader); lengths[part.field]++)
			add_word(words, words->reader.word);
		*vector_add(&words->text) = END_OF_PART;
	}
	*vector_add(&words->text) = END_OF_ROW;
	field_totals_add(&words->totals, lengths);
}

/* False if the log does not start with the rows that are known, as after VACUUM or TRUNCATE. */
static bool
catch_up(PendingWords *words, View *view, const Run *log)
{
	bool agrees = words->is_whole;
	LogReader reader;
	PendingRow row;

	log_reader_init(&reader, view, log);
	for (size_t i = 0; i < words->records.count && agrees; i++)
		agrees = log_reader_advance(&reader) &&
		         memcmp(&reader.record, &words->records.items[i], sizeof(LogRecord)) == 0;
	while (agrees && log_reader_next(&reader, &row))
	{
		words->is_whole = false;
		if (row.value != NULL)
			add_row(words, indexed_document(view->index, row.value));
		*vector_add(&words->records) = reader.record;
		words->bytes += reader.record.length;
		words->is_whole = true;
	}
	log_reader_free(&reader);
	return agrees;
}

const PendingWords *
pending_words_open(View *view, const Run *log)
{
	PendingWords *words;

	while (!catch_up(words = find_or_create(view, log->entry.id), view, log))
		forget(words);
	return words;
}

const FieldTotals *
pending_words_totals(const PendingWords *words)
{
	return &words->totals;
}

size_t
pending_words_bytes(const PendingWords *words)
{
	return words->bytes;
}

static uint32
count_exact(const PendingWords *words, Slice word)
{
	const TableWord *entry = word_table_lookup(words->numbers, word);

	return entry != NULL ? words->words.items[entry->number].rows : 0;
}

/* The first word from that one on whose sketch allows it to match; or their number. */
static inline size_t
next_likely(const PendingWords *words, TermSketch term, size_t number)
{
	CHECK_FOR_INTERRUPTS();
	while (number < words->sketches.count && !sketches_agree(term, words->sketches.items[number]))
		number++;
	return number;
}

static double
count_term(const PendingWords *words, const Term *term)
{
	double rows = 0;

	for (size_t i = 0; (i = next_likely(words, term->sketch, i)) < words->words.count; i++)
		if (term_tier(term, words->words.items[i].spelling) != TIER_NONE)
			rows += words->words.items[i].rows;
	return rows;
}

static void
find_near(const PendingWords *words, const Inquiry *inquiry)
{
	const Term *term = inquiry->term;
	uint32 min_rows = inquiry_share(inquiry, inquiry->question->min_rows, &words->totals);
	uint8 first_byte = inquiry_first_byte(inquiry);

	for (size_t i = 0; (i = next_likely(words, term->sketch, i)) < words->words.count; i++)
	{
		const PendingWord *word = &words->words.items[i];

		if (word->rows >= min_rows &&
		    (first_byte == 0 || (uint8) word->spelling.bytes[0] == first_byte) &&
		    levenshtein_word_distance(&term->automaton, word->spelling.bytes,
		                              word->spelling.length) <= term->edits)
			inquiry_add_near(inquiry, word->spelling);
	}
}

static void
count_cuts(const PendingWords *words, Question *question)
{
	char room[MAX_RESPELLED_BYTES + 1];

	for (size_t offset = 1; offset < question->word.length; offset++)
		for (CutPart part = 0; part < CUT_PARTS; part++)
			question->cuts[offset].rows[part] +=
				count_exact(words, cut_part(question->word, offset, part, room));
}

static uint32
count_phrase(const PendingWords *words, List *terms)
{
	const Uint32Vector *text = &words->text;
	size_t count = list_length(terms);
	uint32 *numbers = palloc(count * sizeof(uint32));
	bool is_counted = false;
	uint32 rows = 0;

	for (size_t i = 0; i < count; i++)
	{
		const TableWord *word =
			word_table_lookup(words->numbers, ((ParsedTerm *) list_nth(terms, (int) i))->pattern);

		if (word == NULL)
			return 0;
		numbers[i] = word->number;
	}
	for (size_t at = 0; at + count <= text->count; at++)
		if (text->items[at] == END_OF_ROW)
			is_counted = false;
		else if (!is_counted && text->items[at] == numbers[0])
			rows += is_counted = memcmp(text->items + at, numbers, count * sizeof(uint32)) == 0;
	return rows;
}

void
pending_words_answer(const PendingWords *words, const Inquiry *inquiry)
{
	Question *question = inquiry->question;

	CHECK_FOR_INTERRUPTS();
	if (question->kind == ASK_WORD)
		question->rows += inquiry->term != NULL ? count_term(words, inquiry->term)
		                                        : count_exact(words, question->word);
	else if (question->kind == ASK_PHRASE)
		question->rows += count_phrase(words, question->phrase);
	else if (question->kind == ASK_CUTS)
		count_cuts(words, question);
	else
		find_near(words, inquiry);
}
