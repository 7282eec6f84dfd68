/*
 * conditions.c
 *	  Sorts a scan's keys into filters, those that the format takes, and those left to the executor.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "am/format.h"
#include "am/scan/conditions.h"
#include "text/like.h"
#include "text/lower.h"

/* Nanoseconds to fetch a row, and to match or rank each of its bytes. */
#define TIME_FETCHED_ROW 500.0
#define TIME_MATCHED_BYTE 10.0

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

static bool
is_accepted(const Conditions *conditions, const ScanKeyData *key)
{
	MemoryContext caller = MemoryContextSwitchTo(conditions->row_memory);
	bool accepted = conditions->methods->accepts == NULL || conditions->methods->accepts(key);

	MemoryContextSwitchTo(caller);
	MemoryContextReset(conditions->row_memory);
	return accepted;
}

static ScanKey
element_key(AnyKey *any, int element)
{
	CHECK_FOR_INTERRUPTS();
	any->key.sk_argument = any->elements[element];
	return &any->key;
}

static bool
add_any_key(Conditions *conditions, ScanKeyData key)
{
	AnyKey *any = palloc(sizeof(AnyKey));

	any->key = key;
	any->count = array_elements(key.sk_argument, &any->elements, NULL);
	for (int i = 0; i < any->count; i++)
		if (!is_accepted(conditions, element_key(any, i)))
			return false;
	conditions->any_keys = lappend(conditions->any_keys, any);
	return true;
}

static bool
add_key(Conditions *conditions, ScanKeyData key)
{
	if (!conditions->can_search ||
	    (format_of(conditions->index)->strategies & STRATEGY_BIT(key.sk_strategy)) == 0)
		return false;
	if (key.sk_flags & SK_SEARCHARRAY)
		return add_any_key(conditions, key);
	if (!is_accepted(conditions, &key))
		return false;
	conditions->keys[conditions->count++] = key;
	return true;
}

Conditions *
conditions_create(const View *view, const ScanKeyData *keys, int count)
{
	Relation index = view->index;
	Conditions *conditions = palloc0(sizeof(Conditions));

	conditions->index = index;
	conditions->can_search = format_can_search(index, &view->directory->meta);
	conditions->methods = format_of(index)->search;
	conditions->keys = palloc(count * sizeof(ScanKeyData));
	conditions->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve row", ALLOCSET_SMALL_SIZES);
	conditions->filters = filters_create(index);
	conditions->pass_nulls = true;
	for (const ScanKeyData *key = keys; key < keys + count; key++)
	{
		bool tests_null = (key->sk_flags & (SK_SEARCHNULL | SK_SEARCHNOTNULL)) != 0;

		if ((key->sk_flags & SK_ISNULL) && !tests_null)
			return NULL;
		if (key->sk_attno != conditions->filters->columns->searched + 1)
			conditions->recheck |= !filters_add_key(conditions->filters, key);
		else
		{
			/* The operators that compare text with a name are there for filters. */
			conditions->recheck |= tests_null || key->sk_subtype == NAMEOID ||
			                       !add_key(conditions, scan_key_copy(key));
			conditions->pass_nulls &= tests_null;
		}
	}
	conditions->prepared = conditions->methods->prepare(index, conditions->keys, conditions->count);
	return conditions;
}

/* A jsonpath can give NULL, or an error for an unseen row, so it waits for the recheck. */
static bool
key_holds(Conditions *conditions, ScanKey key, const struct varlena *value)
{
	return key->sk_strategy == STRATEGY_PATH_EXISTS || key->sk_strategy == STRATEGY_PATH_HOLDS ||
	       DatumGetBool(scan_key_call(key, value, conditions->row_memory));
}

static bool
any_key_holds(Conditions *conditions, AnyKey *any, const struct varlena *value)
{
	for (int i = 0; i < any->count; i++)
		if (key_holds(conditions, element_key(any, i), value))
			return true;
	return false;
}

bool
conditions_hold(Conditions *conditions, PendingRow row)
{
	const struct varlena *value = row.value;
	ListCell *cell;

	if (!filters_hold(conditions->filters, row.filters))
		return false;

	if (value == NULL)
		return conditions->pass_nulls;
	for (int i = 0; i < conditions->count; i++)
		if (!key_holds(conditions, &conditions->keys[i], value))
			return false;
	foreach (cell, conditions->any_keys)
		if (!any_key_holds(conditions, lfirst(cell), value))
			return false;
	return true;
}

/* Each element's search starts afresh, so that an array of any length takes the memory of one. */
static uint64 *
find_any(Conditions *conditions, AnyKey *any, SegmentRows *rows)
{
	const SearchMethods *methods = conditions->methods;
	uint64 *found = palloc0(bitmap_bytes(rows->segment->rows));
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "sieve element", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (int i = 0; i < any->count; i++)
	{
		Segment *segment = segment_open(rows->segment->view, rows->segment->run);
		bool is_lossy = false;
		void *cursor = methods->open(methods->prepare(conditions->index, element_key(any, i), 1),
		                             segment, &is_lossy);

		if (methods->narrow != NULL && rows->allowed != NULL)
			methods->narrow(cursor, rows->allowed);
		for (uint32 row; methods->next(cursor, &row);)
			if (rows->allowed == NULL || bitmap_has(rows->allowed, row))
				bitmap_set(found, row);
		rows->recheck |= is_lossy;
		segment_release(segment);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
	return found;
}

bool
conditions_prefer_table(const Conditions *conditions, const ScanKeyData *key, Segment *segment,
                        const SegmentFilters *filters)
{
	double row_bytes = (double) segment->run->entry.weight / segment->rows;

	return filters->bits != NULL && conditions->methods->least_time != NULL &&
	       filters->listed_rows * (TIME_FETCHED_ROW + row_bytes * TIME_MATCHED_BYTE) <
	           conditions->methods->least_time(key, segment);
}

static bool
leaves_keys_to_table(const Conditions *conditions, Segment *segment, const SegmentFilters *filters)
{
	for (int i = 0; i < conditions->count; i++)
		if (conditions_prefer_table(conditions, &conditions->keys[i], segment, filters))
			return true;
	return false;
}

SegmentRows
conditions_open_among(Conditions *conditions, Segment *segment, SegmentFilters *filters,
                      const uint64 *among)
{
	SegmentRows rows = {
		.segment = segment, .filters = filters, .allowed = among, .row = PG_UINT32_MAX};
	ListCell *cell;

	if (filters->has_no_rows)
		return rows;
	rows.recheck = leaves_keys_to_table(conditions, segment, filters);
	if (conditions->count > 0 && !rows.recheck)
		rows.cursor = conditions->methods->open(conditions->prepared, segment, &rows.recheck);
	foreach (cell, conditions->any_keys)
		rows.allowed = find_any(conditions, lfirst(cell), &rows);
	if (rows.cursor != NULL && rows.allowed != NULL && conditions->methods->narrow != NULL)
		conditions->methods->narrow(rows.cursor, rows.allowed);
	rows.recheck |= conditions->recheck;
	return rows;
}

SegmentRows
conditions_open(Conditions *conditions, Segment *segment)
{
	SegmentFilters *filters = filters_open(conditions->filters, segment);

	return conditions_open_among(conditions, segment, filters, filters->bits);
}

uint64 *
conditions_select(Conditions *conditions, Segment *segment, SegmentFilters *filters, bool *recheck)
{
	size_t bytes = bitmap_bytes(segment->rows);
	uint64 *bits;

	*recheck = conditions->recheck;
	if (filters->has_no_rows)
		return NULL;
	if (conditions->methods->select == NULL || conditions->count == 0 ||
	    conditions->any_keys != NIL || leaves_keys_to_table(conditions, segment, filters))
	{
		SegmentRows rows = conditions_open_among(conditions, segment, filters, filters->bits);

		for (bits = palloc0(bytes); conditions_next(conditions, &rows);)
			bitmap_set(bits, rows.row);
		*recheck = rows.recheck;
		return bits;
	}
	bits = palloc(bytes);
	if (filters->bits != NULL)
		memcpy(bits, filters->bits, bytes);
	else
		bitmap_fill(bits, segment->rows);
	conditions->methods->select(conditions->prepared, segment, bits, recheck);
	filters_test_rows(filters, bits);
	segment_clear_dead_rows(segment, bits);
	return bits;
}

bool
text_condition_is_plain(Strategy strategy, Oid collation, const text *argument)
{
	return collation_is_bytewise(collation) &&
	       (argument == NULL || (strategy != STRATEGY_LIKE && strategy != STRATEGY_ILIKE) ||
	        like_parse(text_to_utf8(argument), false) != NULL);
}
