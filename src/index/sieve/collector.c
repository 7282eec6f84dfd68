/*
 * collector.c
 *	  An in-memory inverted index that spills sorted runs to tapes, and merges them at the end.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"
#include "utils/logtape.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/sieve/collector.h"
#include "text/word_table.h"

#define FIRST_CAPACITY 16
#define MAX_RECORD_HEAD (4 * 5 + 1)
#define WORDS_PER_PAGE 1024

typedef struct SortedWord
{
	uint64 prefix;
	const CollectedWord *word;
} SortedWord;

#define ST_SORT sort_words
#define ST_ELEMENT_TYPE SortedWord
#define ST_COMPARE(a, b) \
	((a)->prefix != (b)->prefix ? ((a)->prefix < (b)->prefix ? -1 : 1) \
	                            : slice_compare((a)->word->spelling, (b)->word->spelling))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* A tape has, for each word, the lengths of its spelling and records, and then both. */
typedef struct Spilled
{
	LogicalTape *tape;
	int number;
	size_t lengths[2];
	ByteVector spelling;
} Spilled;

typedef struct WordPage
{
	CollectedWord *words;
} WordPage;

struct Collector
{
	MemoryContext memory;
	MemoryContext run_memory;
	size_t budget;
	word_table_hash *numbers;
	VECTOR(WordPage) pages; /* so that words do not move */
	uint32 word_count;
	LogicalTapeSet *tapes;
	List *spilled;
};

static void
start_run(Collector *collector)
{
	MemoryContextReset(collector->run_memory);
	collector->numbers = word_table_create(collector->run_memory, 256, NULL);
	collector->pages.count = 0;
	collector->word_count = 0;
}

Collector *
collector_create(size_t memory)
{
	MemoryContext own =
		AllocSetContextCreate(CurrentMemoryContext, "sieve collector", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(own);
	Collector *collector = palloc0(sizeof(Collector));

	collector->memory = own;
	collector->run_memory =
		AllocSetContextCreate(own, "sieve words", 0, ALLOCSET_DEFAULT_INITSIZE, 128 * 1024);

	/* The table can double, and sorting takes an array, after the budget was last looked at. */
	collector->budget = memory / 2;
	vector_init(&collector->pages);
	start_run(collector);
	MemoryContextSwitchTo(caller);
	return collector;
}

static inline CollectedWord *
word_at(const Collector *collector, uint32 number)
{
	return &collector->pages.items[number / WORDS_PER_PAGE].words[number % WORDS_PER_PAGE];
}

CollectedWord *
collector_word(Collector *collector, Slice spelling)
{
	bool found;
	TableWord *entry = word_table_insert(collector->numbers, spelling, &found);

	if (!found)
	{
		MemoryContext caller = MemoryContextSwitchTo(collector->run_memory);

		if (collector->word_count % WORDS_PER_PAGE == 0)
			vector_add(&collector->pages)->words = palloc(WORDS_PER_PAGE * sizeof(CollectedWord));
		entry->word = slice_copy(spelling);
		entry->number = collector->word_count++;
		*word_at(collector, entry->number) = (CollectedWord){
			.spelling = entry->word, .records = palloc(FIRST_CAPACITY), .capacity = FIRST_CAPACITY};
		MemoryContextSwitchTo(caller);
	}
	return word_at(collector, entry->number);
}

void
collector_add(CollectedWord *word, Posting posting)
{
	uint8 head[MAX_RECORD_HEAD] = {posting.level};
	uint8 *end = varint_put(varint_put(head + 1, posting.spread), posting.row - word->last_row);
	size_t head_length =
		varint_put(varint_put(end, posting.count), posting.positions.length) - head;
	size_t length = word->length + head_length + posting.positions.length;

	word->records = vector_make_room(word->records, &word->capacity, length, 1);
	memcpy(word->records + word->length, head, head_length);
	memcpy(word->records + word->length + head_length, posting.positions.bytes,
	       posting.positions.length);
	word->length = length;
	word->last_row = posting.row;
}

static void
emit_records(const uint8 *at, size_t length, CollectorSink sink)
{
	const uint8 *end = at + length;
	Posting posting = {0};

	CHECK_FOR_INTERRUPTS();
	while (at < end)
	{
		uint64 numbers[4];

		posting.level = *at++;
		for (size_t i = 0; i < lengthof(numbers); i++)
			varint_get(&at, end, &numbers[i]);
		posting.spread = (Spread) numbers[0];
		posting.row += numbers[1];
		posting.count = (uint32) numbers[2];
		posting.positions = (Slice){(const char *) at, numbers[3]};
		sink.posting(sink.state, posting);
		at += numbers[3];
	}
}

static SortedWord *
sorted_words(const Collector *collector)
{
	SortedWord *sorted =
		MemoryContextAllocHuge(collector->run_memory, collector->word_count * sizeof(SortedWord));

	for (uint32 i = 0; i < collector->word_count; i++)
	{
		const CollectedWord *word = word_at(collector, i);
		uint64 prefix = 0;

		memcpy(&prefix, word->spelling.bytes, Min(word->spelling.length, sizeof(prefix)));
		sorted[i] = (SortedWord){pg_ntoh64(prefix), word};
	}
	sort_words(sorted, collector->word_count);
	return sorted;
}

static void
spill(Collector *collector)
{
	MemoryContext caller = MemoryContextSwitchTo(collector->memory);
	const SortedWord *sorted = sorted_words(collector);
	Spilled *run = palloc(sizeof(Spilled));

	if (collector->tapes == NULL)
	{
		PrepareTempTablespaces();
		collector->tapes = LogicalTapeSetCreate(false, NULL, -1);
	}
	run->tape = LogicalTapeCreate(collector->tapes);
	run->number = list_length(collector->spilled);
	vector_init(&run->spelling);
	for (uint32 i = 0; i < collector->word_count; i++)
	{
		const CollectedWord *word = sorted[i].word;
		size_t lengths[2] = {word->spelling.length, word->length};

		CHECK_FOR_INTERRUPTS();
		LogicalTapeWrite(run->tape, lengths, sizeof(lengths));
		LogicalTapeWrite(run->tape, unconstify(char *, word->spelling.bytes),
		                 word->spelling.length);
		LogicalTapeWrite(run->tape, word->records, word->length);
	}
	LogicalTapeRewindForRead(run->tape, BLCKSZ);
	collector->spilled = lappend(collector->spilled, run);
	start_run(collector);
	MemoryContextSwitchTo(caller);
}

void
collector_make_room(Collector *collector)
{
	if (MemoryContextMemAllocated(collector->run_memory, false) > collector->budget)
		spill(collector);
}

static Slice
read_from_tape(LogicalTape *tape, ByteVector *into, size_t length)
{
	if (LogicalTapeRead(tape, vector_reserve(into, length), length) != length)
		elog(ERROR, "unexpected end of tape");
	into->count = length;
	return bytes_slice(into);
}

static bool
read_next_word(Spilled *run)
{
	if (LogicalTapeRead(run->tape, run->lengths, sizeof(run->lengths)) != sizeof(run->lengths))
		return false;
	read_from_tape(run->tape, &run->spelling, run->lengths[0]);
	return true;
}

/* An earlier run has the earlier rows. */
static int
compare_runs(Datum first, Datum second, void *unused UNUSED)
{
	const Spilled *a = (const Spilled *) DatumGetPointer(first);
	const Spilled *b = (const Spilled *) DatumGetPointer(second);
	int order = slice_compare(bytes_slice(&b->spelling), bytes_slice(&a->spelling));

	return order != 0 ? order : b->number - a->number;
}

static void
merge_runs(Collector *collector, CollectorSink sink)
{
	binaryheap *runs = binaryheap_allocate(list_length(collector->spilled), compare_runs, NULL);
	ByteVector spelling;
	ByteVector records;
	ListCell *cell;

	vector_init(&spelling);
	vector_init(&records);
	foreach (cell, collector->spilled)
		if (read_next_word(lfirst(cell)))
			binaryheap_add(runs, PointerGetDatum(lfirst(cell)));
	while (!binaryheap_empty(runs))
	{
		Spilled *run = (Spilled *) DatumGetPointer(binaryheap_first(runs));

		if (spelling.count > 0 &&
		    !slice_equals(bytes_slice(&spelling), bytes_slice(&run->spelling)))
			sink.end_word(sink.state, bytes_slice(&spelling));
		spelling.count = 0;
		bytes_append(&spelling, run->spelling.items, run->spelling.count);
		read_from_tape(run->tape, &records, run->lengths[1]);
		emit_records(records.items, records.count, sink);
		if (read_next_word(run))
			binaryheap_replace_first(runs, PointerGetDatum(run));
		else
			binaryheap_remove_first(runs);
	}
	if (spelling.count > 0)
		sink.end_word(sink.state, bytes_slice(&spelling));
}

void
collector_drain(Collector *collector, CollectorSink sink)
{
	if (collector->tapes != NULL)
	{
		spill(collector);
		merge_runs(collector, sink);
		LogicalTapeSetClose(collector->tapes);
	}
	else
	{
		const SortedWord *sorted = sorted_words(collector);

		for (uint32 i = 0; i < collector->word_count; i++)
		{
			emit_records(sorted[i].word->records, sorted[i].word->length, sink);
			sink.end_word(sink.state, sorted[i].word->spelling);
		}
	}
	MemoryContextDelete(collector->memory);
}
