/*
 * conditions.c
 *	  Sorts a scan's keys into those that the format takes and those left to the executor.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "am/conditions.h"
#include "text/like.h"
#include "text/lower.h"

ScanKeyData
scan_key_copy(const ScanKeyData *key)
{
	ScanKeyData copy = *key;

	copy.sk_argument = PointerGetDatum(PG_DETOAST_DATUM(key->sk_argument));
	fmgr_info_copy(&copy.sk_func, unconstify(FmgrInfo *, &key->sk_func), CurrentMemoryContext);
	return copy;
}

Datum
scan_key_call(ScanKey key, const struct varlena *value, MemoryContext memory)
{
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Datum result = FunctionCall2Coll(&key->sk_func, key->sk_collation, PointerGetDatum(value),
	                                 key->sk_argument);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(memory);
	return result;
}

Conditions *
conditions_create(Relation index, const ScanKeyData *keys, int count)
{
	Conditions *conditions = palloc0(sizeof(Conditions));

	conditions->methods = format_of(index)->search;
	conditions->keys = palloc(count * sizeof(ScanKeyData));
	for (int i = 0; i < count; i++)
	{
		if (keys[i].sk_flags & SK_ISNULL)
			return NULL;
		conditions->keys[conditions->count] = scan_key_copy(&keys[i]);
		if (conditions->methods->accepts == NULL ||
		    conditions->methods->accepts(&conditions->keys[conditions->count]))
			conditions->count++;
	}
	conditions->recheck = conditions->count < count;
	conditions->pass_nulls = count == 0;
	conditions->prepared = conditions->methods->prepare(index, conditions->keys, conditions->count);
	conditions->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve row", ALLOCSET_SMALL_SIZES);
	return conditions;
}

/* A jsonpath can give NULL, or an error for a row that is not visible, so it waits for the recheck.
 */
bool
conditions_hold(Conditions *conditions, const struct varlena *value)
{
	if (value == NULL)
		return conditions->pass_nulls;
	for (int i = 0; i < conditions->count; i++)
		if (conditions->keys[i].sk_strategy != STRATEGY_PATH_EXISTS &&
		    conditions->keys[i].sk_strategy != STRATEGY_PATH_HOLDS &&
		    !DatumGetBool(scan_key_call(&conditions->keys[i], value, conditions->row_memory)))
			return false;
	return true;
}

SegmentRows
conditions_open(Conditions *conditions, Segment *segment)
{
	SegmentRows rows = {.segment = segment};

	rows.cursor = conditions->methods->open(conditions->prepared, segment, &rows.recheck);
	rows.recheck |= conditions->recheck;
	return rows;
}

bool
text_condition_is_plain(Strategy strategy, Oid collation, const text *argument)
{
	return collation_is_bytewise(collation) &&
	       (argument == NULL || (strategy != STRATEGY_LIKE && strategy != STRATEGY_ILIKE) ||
	        like_parse(text_to_utf8(argument), false) != NULL);
}
