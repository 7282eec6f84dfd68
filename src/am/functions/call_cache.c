/*
 * call_cache.c
 *	  Hash tables of results, which last until the transaction ends.
 *
 * When the newer table outgrows work_mem, it replaces the older. A result that is used again moves
 * to the newer one, so only those that have lain unused for long are lost.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "am/functions/call_cache.h"
#include "compat.h"
#include "text/word_table.h"

#define MIN_CACHE_BYTES ((size_t) 16 << 20)

typedef struct Cache
{
	MemoryContext memory;
	MemoryContextCallback forget;
	word_table_hash *numbers; /* by key */
	VECTOR(Datum) results;
	SubTransactionId latest; /* of those that added a result */
} Cache;

/* All that a result depends on, but for the arguments. It is compared as bytes. */
typedef struct Circumstances
{
	PGFunction function;
	uint64 running_transactions; /* a hash of them */
	TransactionId xmin;
	TransactionId xmax;
	CommandId command;
	Oid user;
} Circumstances;

static Cache *cache;
static Cache *older;

static void
forget_cache(void *gone)
{
	if (gone == cache)
		cache = NULL;
	if (gone == older)
		older = NULL;
}

/* An abort hides rows with no change of snapshot, and releases the locks that the calls took. */
static void
drop_at_abort(SubXactEvent event, SubTransactionId own, SubTransactionId parent UNUSED,
              void *unused UNUSED)
{
	if (event == SUBXACT_EVENT_ABORT_SUB && cache != NULL && cache->latest >= own)
		MemoryContextDelete(cache->memory);
	if (event == SUBXACT_EVENT_ABORT_SUB && older != NULL && older->latest >= own)
		MemoryContextDelete(older->memory);
}

static void
create_cache(void)
{
	static bool watches_aborts;
	MemoryContext memory =
		AllocSetContextCreate(TopTransactionContext, "sieve calls", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Cache *created = palloc(sizeof(Cache));

	if (!watches_aborts)
		RegisterSubXactCallback(drop_at_abort, NULL);
	watches_aborts = true;
	*created = (Cache){.memory = memory,
	                   .forget = {.func = forget_cache, .arg = created},
	                   .numbers = word_table_create(memory, 8, NULL)};
	vector_init(&created->results);
	MemoryContextRegisterResetCallback(memory, &created->forget);
	MemoryContextSwitchTo(caller);
	cache = created;
}

static void
append_circumstances(StringInfo key, PGFunction function)
{
	Snapshot snapshot = GetActiveSnapshot();
	Circumstances now;

	memset(&now, 0, sizeof(now));
	now.function = function;
	now.running_transactions = XXH3_64bits_withSeed(
		snapshot->xip, snapshot->xcnt * sizeof(TransactionId),
		XXH3_64bits(snapshot->subxip,
	                snapshot->subxip == NULL ? 0 : snapshot->subxcnt * sizeof(TransactionId)));
	now.xmin = snapshot->xmin;
	now.xmax = snapshot->xmax;
	now.command = snapshot->curcid;
	now.user = GetUserId();
	appendBinaryStringInfo(key, (const char *) &now, sizeof(now));
}

/* Which arguments are varlenas, as a bit for each. The others have to be passed by value. */
static uintptr_t
find_varlenas(FmgrInfo *info)
{
	if (info->fn_extra == NULL)
	{
		uintptr_t bits = 0;
		Oid *types;
		int count;

		get_func_signature(info->fn_oid, &types, &count);
		for (int i = 0; i < count; i++)
			bits |= (uintptr_t) (get_typlen(types[i]) == -1) << i;
		info->fn_extra = (void *) bits;
	}
	return (uintptr_t) info->fn_extra;
}

static void
append_arguments(StringInfo key, FunctionCallInfo fcinfo)
{
	uintptr_t varlenas = find_varlenas(fcinfo->flinfo);

	for (int i = 0; i < PG_NARGS(); i++)
	{
		appendStringInfoChar(key, PG_ARGISNULL(i));
		if (PG_ARGISNULL(i))
			continue;
		if (varlenas >> i & 1)
		{
			const struct varlena *value = PG_GETARG_VARLENA_P(i);

			appendBinaryStringInfo(key, (const char *) value, (int) VARSIZE(value));
		}
		else
			appendBinaryStringInfo(key, (const char *) &PG_GETARG_DATUM(i), sizeof(Datum));
	}
}

static void
remember(Slice key, Datum result)
{
	MemoryContext caller;
	Slice kept;
	bool found;

	if (cache != NULL && MemoryContextMemAllocated(cache->memory, false) >
	                         Max((size_t) work_mem * 1024, MIN_CACHE_BYTES))
	{
		if (older != NULL)
			MemoryContextDelete(older->memory);
		older = cache;
		cache = NULL;
	}
	if (cache == NULL)
		create_cache();
	caller = MemoryContextSwitchTo(cache->memory);
	cache->latest = Max(cache->latest, GetCurrentSubTransactionId());
	kept = slice_copy(key);
	result = datumCopy(result, false, -1);
	*vector_add(&cache->results) = result;
	word_table_insert(cache->numbers, kept, &found)->number = (uint32) cache->results.count - 1;
	MemoryContextSwitchTo(caller);
}

static bool
recall(const Cache *from, Slice key, Datum *result)
{
	const TableWord *entry = from != NULL ? word_table_lookup(from->numbers, key) : NULL;

	if (entry != NULL)
		*result = datumCopy(from->results.items[entry->number], false, -1);
	return entry != NULL;
}

Datum
call_cache_call(FunctionCallInfo fcinfo, PGFunction function)
{
	StringInfoData key;
	Datum result;

	initStringInfo(&key);
	append_circumstances(&key, function);
	append_arguments(&key, fcinfo);
	if (!recall(cache, (Slice){key.data, key.len}, &result))
	{
		if (!recall(older, (Slice){key.data, key.len}, &result))
			result = function(fcinfo);
		remember((Slice){key.data, key.len}, result);
	}
	pfree(key.data);
	return result;
}
