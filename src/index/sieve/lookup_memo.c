/*
 * lookup_memo.c
 *	  A hash table in a memory context that ends with the transaction.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/memutils.h"

#include "compat.h"
#include "index/sieve/lookup_memo.h"
#include "text/word_table.h"

#define MAX_BYTES ((size_t) 16 << 20)

typedef struct Key
{
	Lookup lookup;
	RunId run;
	Oid tablespace;
	Oid file;
} Key;

typedef struct Memo
{
	MemoryContext memory;
	MemoryContextCallback forget;
	CommandId command;
	word_table_hash *numbers;
	VECTOR(Slice) results;
	ByteVector key;
} Memo;

static Memo *memo;

static void
forget_memo(void *unused UNUSED)
{
	memo = NULL;
}

void
lookup_memo_start(void)
{
	MemoryContext memory;
	MemoryContext caller;
	Memo *started;

	if (memo != NULL)
		MemoryContextDelete(memo->memory);
	memory = AllocSetContextCreate(TopTransactionContext, "sieve lookups", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(memory);
	started = palloc(sizeof(Memo));
	*started = (Memo){.memory = memory,
	                  .forget = {.func = forget_memo},
	                  .command = GetCurrentCommandId(false),
	                  .numbers = word_table_create(memory, 32, NULL)};
	vector_init(&started->results);
	vector_init(&started->key);
	MemoryContextRegisterResetCallback(memory, &started->forget);
	MemoryContextSwitchTo(caller);
	memo = started;
}

static inline bool
memo_applies(const Segment *segment)
{
	return memo != NULL && memo->command == GetCurrentCommandId(false) &&
	       segment->view->pages == NIL;
}

static Slice
make_key(const Segment *segment, Lookup lookup, Slice letters)
{
	Form_pg_class index = segment->view->index->rd_rel;
	Key key = {lookup, segment->run->entry.id, index->reltablespace, index->relfilenode};

	memo->key.count = 0;
	bytes_append(&memo->key, &key, sizeof(key));
	bytes_append(&memo->key, letters.bytes, letters.length);
	return bytes_slice(&memo->key);
}

void
lookup_memo_put(const Segment *segment, Lookup lookup, Slice letters, Slice result)
{
	MemoryContext caller;
	bool found;

	if (!memo_applies(segment) ||
	    MemoryContextMemAllocated(memo->memory, false) + result.length > MAX_BYTES)
		return;
	caller = MemoryContextSwitchTo(memo->memory);
	result = slice_copy(result);
	*vector_add(&memo->results) = result;
	word_table_insert(memo->numbers, slice_copy(make_key(segment, lookup, letters)), &found)
		->number = (uint32) memo->results.count - 1;
	MemoryContextSwitchTo(caller);
}

bool
lookup_memo_get(const Segment *segment, Lookup lookup, Slice letters, Slice *result)
{
	const TableWord *entry =
		memo_applies(segment) ? word_table_lookup(memo->numbers, make_key(segment, lookup, letters))
							  : NULL;

	if (entry != NULL)
		*result = memo->results.items[entry->number];
	return entry != NULL;
}
