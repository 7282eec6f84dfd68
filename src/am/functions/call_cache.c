/*
 * call_cache.c
 *	  Keeps the results of stable functions until the transaction ends.
 *
 * Each call in a plan remembers its last result, and all of them share two hash tables. When the
 * newer table outgrows work_mem, it replaces the older. A result that is used again moves to the
 * newer one, so only those that have lain unused for long are lost.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "am/functions/call_cache.h"
#include "compat.h"
#include "text/word_table.h"

#define MIN_CACHE_BYTES ((size_t) 16 << 20)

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

typedef struct Result
{
	Datum value; /* 0 once it has been discarded */
	CommandId command;
	SubTransactionId made_in;
} Result;

typedef struct Cache
{
	MemoryContext memory;
	MemoryContextCallback forget;
	word_table_hash *numbers; /* by key */
	VECTOR(Result) results;
} Cache;

/* In fn_extra. */
typedef struct CallSite
{
	uint32 varlenas;  /* a bit for each argument. The others are passed by value */
	uint32 constants; /* the same */
	MemoryContext memory;

	/* The last call. There is none if the result is 0. */
	Circumstances circumstances;
	uint64 discards;
	Datum result;
	NullableDatum arguments[FLEXIBLE_ARRAY_MEMBER];
} CallSite;

static Cache *cache;
static Cache *older;
static uint64 discards;

static void
forget_cache(void *gone)
{
	if (gone == cache)
		cache = NULL;
	if (gone == older)
		older = NULL;
}

static void
discard_results(Cache *from, SubTransactionId aborted)
{
	for (size_t i = from != NULL ? from->results.count : 0;
	     i-- > 0 && from->results.items[i].made_in >= aborted;)
		if (from->results.items[i].command == GetCurrentCommandId(false))
		{
			from->results.items[i].value = 0;
			discards++;
		}
}

/*
 * An abort hides what it wrote, and yet the next snapshot can equal the last one that saw it.
 * Results for earlier snapshots stay, since a cursor can still be using them.
 */
static void
discard_at_abort(SubXactEvent event, SubTransactionId own, SubTransactionId parent UNUSED,
                 void *unused UNUSED)
{
	if (event != SUBXACT_EVENT_ABORT_SUB || !TransactionIdIsValid(GetCurrentTransactionIdIfAny()))
		return;
	discard_results(cache, own);
	discard_results(older, own);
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
		RegisterSubXactCallback(discard_at_abort, NULL);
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
read_circumstances(Circumstances *now, PGFunction function)
{
	Snapshot snapshot = GetActiveSnapshot();

	memset(now, 0, sizeof(*now));
	now->function = function;
	now->running_transactions = XXH3_64bits_withSeed(
		snapshot->xip, snapshot->xcnt * sizeof(TransactionId),
		XXH3_64bits(snapshot->subxip,
	                snapshot->subxip == NULL ? 0 : snapshot->subxcnt * sizeof(TransactionId)));
	now->xmin = snapshot->xmin;
	now->xmax = snapshot->xmax;
	now->command = snapshot->curcid;
	now->user = GetUserId();
}

static void
remember(Slice key, Result result)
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
	kept = slice_copy(key);
	result.value = datumCopy(result.value, false, -1);
	*vector_add(&cache->results) = result;
	word_table_insert(cache->numbers, kept, &found)->number = (uint32) cache->results.count - 1;
	MemoryContextSwitchTo(caller);
}

/* 0 if it is not there. */
static Datum
recall(const Cache *from, Slice key)
{
	const TableWord *entry = from != NULL ? word_table_lookup(from->numbers, key) : NULL;
	Datum value = entry != NULL ? from->results.items[entry->number].value : 0;

	return value != 0 ? datumCopy(value, false, -1) : 0;
}

static void
append_arguments(StringInfo key, FunctionCallInfo fcinfo, const CallSite *site)
{
	for (int i = 0; i < PG_NARGS(); i++)
	{
		appendStringInfoChar(key, PG_ARGISNULL(i));
		if (PG_ARGISNULL(i))
			continue;
		if (site->varlenas >> i & 1)
		{
			const struct varlena *value = PG_GETARG_VARLENA_P(i);

			appendBinaryStringInfo(key, (const char *) value, (int) VARSIZE(value));
		}
		else
			appendBinaryStringInfo(key, (const char *) &PG_GETARG_DATUM(i), sizeof(Datum));
	}
}

static Datum
recall_or_call(FunctionCallInfo fcinfo, const CallSite *site, const Circumstances *now)
{
	StringInfoData key;
	Datum result;

	initStringInfo(&key);
	appendBinaryStringInfo(&key, (const char *) now, sizeof(*now));
	append_arguments(&key, fcinfo, site);
	result = recall(cache, (Slice){key.data, key.len});
	if (result == 0)
	{
		result = recall(older, (Slice){key.data, key.len});
		result = result != 0 ? result : now->function(fcinfo);
		remember((Slice){key.data, key.len},
		         (Result){result, now->command, GetCurrentSubTransactionId()});
	}
	pfree(key.data);
	return result;
}

static CallSite *
site_of(FunctionCallInfo fcinfo)
{
	FmgrInfo *info = fcinfo->flinfo;
	const FuncExpr *call = (const FuncExpr *) info->fn_expr;
	CallSite *site;
	Oid *types;
	int count;

	if (info->fn_extra != NULL)
		return info->fn_extra;
	get_func_signature(info->fn_oid, &types, &count);
	site = MemoryContextAllocZero(info->fn_mcxt, sizeof(CallSite) + count * sizeof(NullableDatum));
	site->memory = AllocSetContextCreate(info->fn_mcxt, "sieve call", ALLOCSET_SMALL_SIZES);
	for (int i = 0; i < count; i++)
	{
		site->varlenas |= (uint32) (get_typlen(types[i]) == -1) << i;
		if (call != NULL && IsA(call, FuncExpr) && IsA(list_nth(call->args, i), Const))
			site->constants |= 1U << i;
	}
	return info->fn_extra = site;
}

/* A toasted value is compared by its pointer, which stands for one value within a snapshot. */
static bool
repeats_last_call(FunctionCallInfo fcinfo, const CallSite *site, const Circumstances *now)
{
	if (site->result == 0 || site->discards != discards ||
	    memcmp(&site->circumstances, now, sizeof(*now)) != 0)
		return false;
	for (int i = 0; i < PG_NARGS(); i++)
	{
		bool is_varlena = site->varlenas >> i & 1;

		if (site->constants >> i & 1)
			continue;
		if (PG_ARGISNULL(i) != site->arguments[i].isnull ||
		    (!PG_ARGISNULL(i) && !datumIsEqual(PG_GETARG_DATUM(i), site->arguments[i].value,
		                                       !is_varlena, is_varlena ? -1 : (int) sizeof(Datum))))
			return false;
	}
	return true;
}

static void
note_call(FunctionCallInfo fcinfo, CallSite *site, const Circumstances *now, Datum result)
{
	MemoryContext caller = MemoryContextSwitchTo(site->memory);

	site->result = 0;
	MemoryContextReset(site->memory);
	for (int i = 0; i < PG_NARGS(); i++)
	{
		site->arguments[i] = fcinfo->args[i];
		if (!PG_ARGISNULL(i) && ((site->varlenas & ~site->constants) >> i & 1))
			site->arguments[i].value = datumCopy(PG_GETARG_DATUM(i), false, -1);
	}
	site->circumstances = *now;
	site->discards = discards;
	site->result = datumCopy(result, false, -1);
	MemoryContextSwitchTo(caller);
}

Datum
call_cache_call(FunctionCallInfo fcinfo, PGFunction function)
{
	CallSite *site = site_of(fcinfo);
	Circumstances now;
	Datum result;

	read_circumstances(&now, function);
	if (repeats_last_call(fcinfo, site, &now))
		return datumCopy(site->result, false, -1);
	result = recall_or_call(fcinfo, site, &now);
	note_call(fcinfo, site, &now, result);
	return result;
}
