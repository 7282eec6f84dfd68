/*
 * search.c
 *	  Probes a segment's filters a group at a time, and gives the rows that pass in order.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "port/pg_bitutils.h"

#include "compat.h"
#include "index/fuse/condition_keys.h"
#include "index/fuse/fuse.h"

/* Nanoseconds for each byte of the values, and each key that a group has to be probed for. */
#define TIME_PROBE 0.003

/* Once a word or value has passed this many keys in a row, the rest would pass too. */
#define MAX_FRUITLESS_KEYS 2

/* Some of a group's rows. */
typedef struct Members
{
	uint64 words[MAX_GROUP_ROWS / 64];
} Members;

typedef struct Prober
{
	Segment *segment;
	FuseGroup group;
	size_t words; /* of Members that the group uses */
	uint8 runs[3][MAX_GROUP_ROWS];
} Prober;

typedef struct Cursor
{
	uint64 *passed;
	uint32 rows;
	uint32 next_row;
} Cursor;

static Indexed
indexed_by(Relation index)
{
	return (Indexed){fuse_is_on_json(index), fuse_min_ngram_length(index) > 0};
}

static void *
prepare(Relation index, ScanKey keys, int count)
{
	Indexed indexed = indexed_by(index);
	RequiredKeys *required = NULL;

	for (int i = 0; i < count; i++)
		required =
			require_both(required, keys_for_condition(indexed, keys[i].sk_strategy,
		                                              keys[i].sk_collation, keys[i].sk_argument));
	return required;
}

/* Reads only the stretch of the slots where members are left. False if it removes none. */
static bool
sift_by_key(Prober *prober, uint64 key, Members *members)
{
	const uint8 *const runs[] = {prober->runs[0], prober->runs[1], prober->runs[2]};
	FuseProbe probe = fuse_probe(prober->group.parameters, key);
	size_t first = 0;
	size_t end = prober->words;
	Stream *filters = &prober->segment->streams[FUSE_FILTERS];
	uint64 offsets[3];
	size_t length;
	uint64 before;

	while (end > 0 && members->words[end - 1] == 0)
		end--;
	while (first < end && members->words[first] == 0)
		first++;
	if (first == end)
		return false;
	length = Min(end * 64, prober->group.rows) - first * 64;
	for (int i = 0; i < 3; i++)
	{
		offsets[i] =
			prober->group.offset + (uint64) probe.slots[i] * prober->group.rows + first * 64;
		stream_prefetch(filters, offsets[i], length);
	}
	for (int i = 0; i < 3; i++)
		stream_read(filters, offsets[i], length, prober->runs[i]);
	before = pg_popcount((char *) &members->words[first], (int) (end - first) * 8);
	fuse_sift(runs, probe.fingerprint, &members->words[first], end - first);
	return pg_popcount((char *) &members->words[first], (int) (end - first) * 8) < before;
}

static void sift(Prober *prober, const RequiredKeys *required, uint8 lane, Members *members);

/* Adds to passed those of the other members that meet one alternative. */
static void
try_alternative(Prober *prober, const RequiredKeys *required, uint8 lane, const Members *members,
                Members *passed)
{
	Members trial = *members;

	for (size_t i = 0; i < prober->words; i++)
		trial.words[i] &= ~passed->words[i];
	sift(prober, required, lane, &trial);
	for (size_t i = 0; i < prober->words; i++)
		passed->words[i] |= trial.words[i];
}

static void
sift_by_alternatives(Prober *prober, const RequiredKeys *required, uint8 lane, Members *members)
{
	Members passed = {0};
	ListCell *cell;

	if (required->kind == REQUIRE_ANY)
		foreach (cell, required->children)
			try_alternative(prober, lfirst(cell), lane, members, &passed);
	for (size_t word = 0; word < lengthof(required->lanes.words); word++)
		for (uint64 bits = required->lanes.words[word]; bits != 0; bits &= bits - 1)
			try_alternative(prober, linitial(required->children),
			                (uint8) (word * 64 + __builtin_ctzll(bits)), members, &passed);
	memcpy(members->words, passed.words, prober->words * sizeof(uint64));
}

static void
sift(Prober *prober, const RequiredKeys *required, uint8 lane, Members *members)
{
	ListCell *cell;

	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (required->kind == REQUIRE_ANY || required->kind == REQUIRE_IN_SCOPE)
		sift_by_alternatives(prober, required, lane, members);
	else
		foreach (cell, required->children)
			sift(prober, lfirst(cell), lane, members);
	for (size_t i = 0, fruitless = 0; i < required->keys.count && fruitless < MAX_FRUITLESS_KEYS;
	     i++)
		fruitless = sift_by_key(prober, key_in_lane(required->keys.items[i], lane), members)
		                ? 0
		                : fruitless + 1;
	if (required->is_number)
		sift_by_key(prober, key_seconding(required->keys.items[0]), members);
}

static void
find_lanes(Segment *segment, const FuseHeader *header, RequiredKeys *required)
{
	ListCell *cell;

	check_stack_depth();
	if (required->kind == REQUIRE_IN_SCOPE)
		required->lanes = fuse_lanes_under(segment, header, required->scope);
	foreach (cell, required->children)
		find_lanes(segment, header, lfirst(cell));
}

static void
probe_group(Prober *prober, const RequiredKeys *required, uint64 *passed)
{
	Members members = {0};

	prober->words = (prober->group.rows + 63) / 64;
	memset(members.words, 0xFF, prober->words * sizeof(uint64));
	members.words[prober->words - 1] >>= -prober->group.rows % 64;
	sift(prober, required, 0, &members);
	for (size_t word = 0; word < prober->words; word++)
		for (uint64 bits = members.words[word]; bits != 0; bits &= bits - 1)
		{
			uint32 row = fuse_group_row(prober->segment, &prober->group,
			                            (uint32) (word * 64 + __builtin_ctzll(bits)));

			bitmap_set(passed, row);
		}
}

static void *
open_cursor(void *required, Segment *segment, bool *is_lossy)
{
	size_t bytes = bitmap_bytes(segment->rows);
	FuseHeader header = fuse_read_header(segment);
	Cursor *cursor = palloc(sizeof(Cursor));
	Prober *prober;

	*is_lossy = true;
	*cursor = (Cursor){.passed = memset(palloc(bytes), required == NULL ? 0xFF : 0, bytes),
	                   .rows = segment->rows};
	if (required == NULL)
		return cursor;
	find_lanes(segment, &header, required);
	prober = palloc0(sizeof(Prober));
	prober->segment = segment;
	for (uint32 number = 0; fuse_read_group(segment, number, &prober->group); number++)
		probe_group(prober, required, cursor->passed);
	return cursor;
}

static bool
next_row(void *state, uint32 *row)
{
	Cursor *cursor = state;

	*row = bitmap_next(cursor->passed, cursor->next_row, cursor->rows);
	cursor->next_row = *row + 1;
	return *row < cursor->rows;
}

/* Later keys of a conjunction are probed only where rows are left. */
static double
count_probes(const RequiredKeys *required)
{
	double probes = required->kind == REQUIRE_KEYS ? 2 : 0;
	ListCell *cell;

	check_stack_depth();
	foreach (cell, required->children)
		probes =
			required->kind == REQUIRE_ALL ? Max(probes, 2) : probes + count_probes(lfirst(cell));
	return probes;
}

static double
time_per_byte(Relation index, Strategy strategy, Oid collation, const struct varlena *argument)
{
	const RequiredKeys *required;

	if (argument == NULL)
		return TIME_PROBE;
	required = keys_for_condition((Indexed){.is_json = fuse_is_on_json(index)}, strategy, collation,
	                              PointerGetDatum(argument));
	return required != NULL ? count_probes(required) * TIME_PROBE : -1;
}

/* A pattern that ends in its escape character must raise its error only for a visible row. */
static bool
accepts(const ScanKeyData *key)
{
	return key->sk_strategy == STRATEGY_MATCH || key->sk_strategy >= STRATEGY_CONTAINS ||
	       text_condition_is_plain(key->sk_strategy, key->sk_collation,
	                               DatumGetTextPP(key->sk_argument));
}

const SearchMethods fuse_search_methods = {
	.only_filters = true,
	.accepts = accepts,
	.prepare = prepare,
	.open = open_cursor,
	.next = next_row,
	.time_per_byte = time_per_byte,
};
