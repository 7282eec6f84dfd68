/*
 * inverter.c
 *	  Turns rows of words into the rows of each word, in memory and then through sorted runs on
 *	  tapes.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "port/pg_bswap.h"
#include "utils/logtape.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/sieve/build/inverter.h"
#include "kernel/hash.h"

/*
 * An occurrence is the varint of 8 * its gap from the last + 2 * its field + STARTS_ROW, and if it
 * does that, the varint of the step to its row.
 */
#define STARTS_ROW 1
#define FLAG_BITS 3
#define MAX_RECORD_BYTES 10

#define FIRST_CAPACITY 16
#define ARENA_BYTES 8192

/* Most of a large table's keys are in no cache, so this many are looked up side by side. */
#define BATCH_KEYS 32

typedef struct CollectedWord
{
	Slice spelling; /* first, so that it is also its CollectedWord; the bytes follow */
	uint8 *records;
	uint32 length;
	uint32 capacity;
	uint32 next_row;
	uint32 next_position;
	uint8 first_records[FIRST_CAPACITY];
} CollectedWord;

typedef struct Slot
{
	Slice *spelling;
	uint32 hash;
	char status;
} Slot;

#define SH_PREFIX slots
#define SH_ELEMENT_TYPE Slot
#define SH_KEY_TYPE Slice *
#define SH_KEY spelling
#define SH_HASH_KEY(table, key) ((uint32) XXH3_64bits((key)->bytes, (key)->length))
#define SH_EQUAL(table, a, b) slice_equals(*(a), *(b))
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) ((entry)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct SortedWord
{
	uint64 prefix[3];
	const CollectedWord *word;
} SortedWord;

static inline int
compare_words(const SortedWord *a, const SortedWord *b)
{
	for (size_t i = 0; i < lengthof(a->prefix); i++)
		if (a->prefix[i] != b->prefix[i])
			return a->prefix[i] < b->prefix[i] ? -1 : 1;
	return slice_compare(a->word->spelling, b->word->spelling);
}

#define ST_SORT sort_words
#define ST_ELEMENT_TYPE SortedWord
#define ST_COMPARE(a, b) compare_words(a, b)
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

typedef struct Waiting
{
	size_t length; /* its key follows the last one's */
	uint32 hash;
	Occurrence occurrence;
} Waiting;

struct Inverter
{
	MemoryContext memory;
	MemoryContext run_memory;
	size_t budget;
	slots_hash *slots;
	char *arena; /* the free part of a block of words */
	size_t arena_left;
	ByteVector piece_key;
	Occurrence occurrence; /* of the word whose pieces are being added */
	Waiting batch[BATCH_KEYS];
	int waiting;
	ByteVector waiting_keys;
	LogicalTapeSet *tapes;
	List *spilled;

	/* For the end. */
	KeyWriter *keys;
	Uint32Vector positions;
};

static void
start_run(Inverter *inverter)
{
	MemoryContextReset(inverter->run_memory);
	inverter->slots = slots_create(inverter->run_memory, 1024, NULL);
	inverter->arena_left = 0;
}

Inverter *
inverter_create(size_t memory)
{
	MemoryContext own =
		AllocSetContextCreate(CurrentMemoryContext, "sieve inverter", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(own);
	Inverter *inverter = palloc0(sizeof(Inverter));

	inverter->memory = own;
	inverter->run_memory =
		AllocSetContextCreate(own, "sieve words", 0, ALLOCSET_DEFAULT_INITSIZE, 128 * 1024);

	/* The table can double, and sorting takes an array, after the budget was last looked at. */
	inverter->budget = memory / 2;
	vector_init(&inverter->piece_key);
	vector_init(&inverter->waiting_keys);
	vector_init(&inverter->positions);
	start_run(inverter);
	MemoryContextSwitchTo(caller);
	return inverter;
}

static CollectedWord *
new_word(Inverter *inverter, Slice spelling)
{
	size_t size = MAXALIGN(sizeof(CollectedWord) + spelling.length);
	CollectedWord *word;

	if (size > inverter->arena_left)
	{
		inverter->arena_left = Max(size, ARENA_BYTES);
		inverter->arena = MemoryContextAllocHuge(inverter->run_memory, inverter->arena_left);
	}
	word = (CollectedWord *) inverter->arena;
	inverter->arena += size;
	inverter->arena_left -= size;
	*word = (CollectedWord){.spelling = {(const char *) (word + 1), spelling.length},
	                        .records = word->first_records,
	                        .capacity = FIRST_CAPACITY};
	memcpy(word + 1, spelling.bytes, spelling.length);
	return word;
}

static inline CollectedWord *
find_word(Inverter *inverter, Slice spelling, uint32 hash)
{
	Slot *slot = slots_lookup_hash(inverter->slots, &spelling, hash);
	bool found;

	if (slot == NULL)
		slot = slots_insert_hash(inverter->slots, &new_word(inverter, spelling)->spelling, hash,
		                         &found);
	return (CollectedWord *) slot->spelling;
}

/* A segment's weight keeps this far below 4 GB. */
static pg_noinline void
grow_records(Inverter *inverter, CollectedWord *word)
{
	word->capacity *= 2;
	word->records = word->records != word->first_records
	                    ? repalloc_huge(word->records, word->capacity)
	                    : memcpy(MemoryContextAlloc(inverter->run_memory, word->capacity),
	                             word->records, word->length);
}

static inline void
add_record(Inverter *inverter, CollectedWord *word, Occurrence occurrence)
{
	bool starts_row = occurrence.row >= word->next_row;
	uint64 gap = occurrence.position - (starts_row ? 0 : word->next_position);
	uint8 *end;

	/* A word can have one piece twice. */
	if (!starts_row && occurrence.position < word->next_position)
		return;
	if (word->capacity - word->length < MAX_RECORD_BYTES)
		grow_records(inverter, word);
	end = varint_put(word->records + word->length,
	                 gap << FLAG_BITS | occurrence.field << 1 | (starts_row ? STARTS_ROW : 0));
	if (starts_row)
		end = varint_put(end, occurrence.row - word->next_row);
	word->length = (uint32) (end - word->records);
	word->next_row = occurrence.row + 1;
	word->next_position = occurrence.position + 1;
}

static inline const Slot *
first_slot(const Inverter *inverter, uint32 hash)
{
	return &inverter->slots->data[hash & inverter->slots->sizemask];
}

static void
add_batch(Inverter *inverter)
{
	const char *key = (const char *) inverter->waiting_keys.items;
	const Waiting *batch = inverter->batch;
	CollectedWord *words[BATCH_KEYS];

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < inverter->waiting; i++)
	{
		const Slot *slot = first_slot(inverter, batch[i].hash);

		slot += slot->hash != batch[i].hash && slot != first_slot(inverter, PG_UINT32_MAX);
		__builtin_prefetch(slot->spelling);
		__builtin_prefetch((const void *) ((uintptr_t) slot->spelling + sizeof(CollectedWord)));
	}
	for (int i = 0; i < inverter->waiting; key += batch[i++].length)
	{
		words[i] = find_word(inverter, (Slice){key, batch[i].length}, batch[i].hash);
		__builtin_prefetch(words[i]->records + words[i]->length, 1);
	}
	for (int i = 0; i < inverter->waiting; i++)
		add_record(inverter, words[i], batch[i].occurrence);
	inverter->waiting = 0;
	inverter->waiting_keys.count = 0;
}

static inline void
add_key(Inverter *inverter, Slice key, Occurrence occurrence)
{
	uint32 hash = (uint32) XXH3_64bits(key.bytes, key.length);

	__builtin_prefetch(first_slot(inverter, hash));
	inverter->batch[inverter->waiting++] = (Waiting){key.length, hash, occurrence};
	bytes_append(&inverter->waiting_keys, key.bytes, key.length);
	if (inverter->waiting == BATCH_KEYS)
		add_batch(inverter);
}

static void
add_piece(void *inverter, Slice key)
{
	add_key(inverter, key, ((Inverter *) inverter)->occurrence);
}

void
inverter_add(Inverter *inverter, WordReader *reader, Occurrence occurrence)
{
	Slice key = word_reader_key(reader);

	add_key(inverter, key, occurrence);
	if (key.length == reader->word.length && is_all_letters(key))
		return;
	inverter->occurrence = occurrence;
	pieces_list_keys(key_parse(key), &inverter->piece_key, add_piece, inverter);
}

static void
write_records(Inverter *inverter, Slice key, const uint8 *at, size_t length)
{
	Uint32Vector *positions = &inverter->positions;
	const uint8 *end = at + length;
	uint64 record;
	uint64 step;

	CHECK_FOR_INTERRUPTS();
	key_writer_start(inverter->keys, key);
	varint_get(&at, end, &record);
	for (uint32 row = 0; varint_get(&at, end, &step); row++)
	{
		uint32 counts[FIELD_COUNT] = {0};
		uint32 position = 0;

		row += step;
		positions->count = 0;
		do
		{
			position += record >> FLAG_BITS;
			*vector_add(positions) = position++;
			counts[record >> 1 & 3]++;
		} while (varint_get(&at, end, &record) && !(record & STARTS_ROW));
		key_writer_add(inverter->keys, (Posting){row, (uint32) positions->count,
		                                         make_spread(counts), positions->items});
	}
}

static inline uint64
prefix_from(Slice spelling, size_t offset)
{
	uint64 prefix = 0;

	if (offset < spelling.length)
		memcpy(&prefix, spelling.bytes + offset, Min(spelling.length - offset, sizeof(prefix)));
	return pg_ntoh64(prefix);
}

static SortedWord *
sorted_words(Inverter *inverter)
{
	SortedWord *sorted;
	slots_iterator iterator;
	const Slot *slot;

	add_batch(inverter);
	sorted =
		MemoryContextAllocHuge(inverter->run_memory, inverter->slots->members * sizeof(SortedWord));
	slots_start_iterate(inverter->slots, &iterator);
	for (SortedWord *next = sorted; (slot = slots_iterate(inverter->slots, &iterator)) != NULL;)
		*next++ = (SortedWord){{prefix_from(*slot->spelling, 0), prefix_from(*slot->spelling, 8),
		                        prefix_from(*slot->spelling, 16)},
		                       (CollectedWord *) slot->spelling};
	sort_words(sorted, inverter->slots->members);
	return sorted;
}

static void
spill(Inverter *inverter)
{
	MemoryContext caller = MemoryContextSwitchTo(inverter->memory);
	const SortedWord *sorted = sorted_words(inverter);
	Spilled *run = palloc(sizeof(Spilled));

	if (inverter->tapes == NULL)
	{
		PrepareTempTablespaces();
		inverter->tapes = LogicalTapeSetCreate(false, NULL, -1);
	}
	run->tape = LogicalTapeCreate(inverter->tapes);
	run->number = list_length(inverter->spilled);
	vector_init(&run->spelling);
	for (uint32 i = 0; i < inverter->slots->members; i++)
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
	inverter->spilled = lappend(inverter->spilled, run);
	start_run(inverter);
	MemoryContextSwitchTo(caller);
}

void
inverter_make_room(Inverter *inverter)
{
	if (MemoryContextMemAllocated(inverter->run_memory, false) > inverter->budget)
		spill(inverter);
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
merge_runs(Inverter *inverter)
{
	binaryheap *runs = binaryheap_allocate(list_length(inverter->spilled), compare_runs, NULL);
	ByteVector records;
	ListCell *cell;

	vector_init(&records);
	foreach (cell, inverter->spilled)
		if (read_next_word(lfirst(cell)))
			binaryheap_add(runs, PointerGetDatum(lfirst(cell)));
	while (!binaryheap_empty(runs))
	{
		Spilled *run = (Spilled *) DatumGetPointer(binaryheap_first(runs));

		read_from_tape(run->tape, &records, run->lengths[1]);
		write_records(inverter, bytes_slice(&run->spelling), records.items, records.count);
		if (read_next_word(run))
			binaryheap_replace_first(runs, PointerGetDatum(run));
		else
			binaryheap_remove_first(runs);
	}
}

void
inverter_drain(Inverter *inverter, KeyWriter *keys)
{
	inverter->keys = keys;
	if (inverter->tapes != NULL)
	{
		spill(inverter);
		merge_runs(inverter);
		LogicalTapeSetClose(inverter->tapes);
	}
	else
	{
		const SortedWord *sorted = sorted_words(inverter);

		for (uint32 i = 0; i < inverter->slots->members; i++)
			write_records(inverter, sorted[i].word->spelling, sorted[i].word->records,
			              sorted[i].word->length);
	}
	MemoryContextDelete(inverter->memory);
}
