/*
 * filter_key.c
 *	  Tests filter values one at a time, by their types' btree comparisons.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "am/scan/filter_key.h"

/* More than this many are sorted, and then searched by halves. */
#define FEW_ARGUMENTS 8

typedef struct ArgumentOrder
{
	FmgrInfo compare;
	Oid collation;
} ArgumentOrder;

bool
filter_key_init(FilterKey *key, const Columns *columns, const ScanKeyData *scan_key)
{
	int filter = columns_filter_number(columns, scan_key->sk_attno - 1);
	const FilterColumn *column = &columns->filters[filter];
	const FilterColumn *scalar = column->element != NULL ? column->element : column;
	bool has_null = false;

	*key = (FilterKey){filter, column, .wants_null = (scan_key->sk_flags & SK_SEARCHNULL) != 0};
	if (scan_key->sk_flags & (SK_SEARCHNULL | SK_SEARCHNOTNULL))
		return true;
	key->strategy = scan_key->sk_strategy;
	if ((STRATEGY_BIT(key->strategy) &
	     (scalar == column ? COMPARISON_STRATEGIES : ARRAY_STRATEGIES)) == 0)
		return false;
	key->argument_type = scalar == column ? scan_key->sk_subtype : InvalidOid;
	key->depends_on_zone = column->type == TIMESTAMPOID && key->argument_type == TIMESTAMPTZOID;
	filter_comparison(scalar, InvalidOid, key->argument_type, &key->compare);
	vector_init(&key->room);
	if (scalar != column || (scan_key->sk_flags & SK_SEARCHARRAY))
		key->count = array_elements(scan_key->sk_argument, &key->arguments, &has_null);
	else
	{
		key->arguments = palloc(sizeof(Datum));
		key->arguments[key->count++] = scan_key->sk_argument;
	}
	key->never_holds = has_null && key->strategy == STRATEGY_HAS_ALL;
	return true;
}

static int
compare_arguments(const void *a, const void *b, void *state)
{
	ArgumentOrder *order = state;

	return DatumGetInt32(FunctionCall2Coll(&order->compare, order->collation, *(const Datum *) a,
	                                       *(const Datum *) b));
}

/* The order of timestamps is not that of the moments that they stand for. */
static bool
sort_arguments(FilterKey *key)
{
	const FilterColumn *scalar = key->column->element != NULL ? key->column->element : key->column;
	ArgumentOrder order = {.collation = scalar->collation};

	if (key->count <= FEW_ARGUMENTS ||
	    (scalar->type == TIMESTAMPTZOID && key->argument_type == TIMESTAMPOID))
		return false;
	filter_comparison(scalar, key->argument_type, key->argument_type, &order.compare);
	qsort_interruptible(key->arguments, key->count, sizeof(Datum), compare_arguments, &order);
	return key->is_sorted = true;
}

static bool
holds_for_an_argument(FilterKey *key, Strategy strategy, Datum value)
{
	if (strategy != STRATEGY_EQUAL || !(key->is_sorted || sort_arguments(key)))
	{
		for (int i = 0; i < key->count; i++)
			if (strategy_takes(strategy, filter_key_compare(key, value, key->arguments[i])))
				return true;
		return false;
	}
	for (int low = 0, high = key->count; low < high;)
	{
		int middle = low + (high - low) / 2;
		int order = filter_key_compare(key, value, key->arguments[middle]);

		if (order == 0)
			return true;
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return false;
}

static bool
has_element(FilterKey *key, Slice list, Datum argument)
{
	const FilterColumn *scalar = key->column->element;

	while (list.length > 0)
	{
		NullableDatum element =
			filter_value_nullable(scalar, filter_value_take(scalar, &list), &key->room);

		if (!element.isnull && filter_key_compare(key, element.value, argument) == 0)
			return true;
	}
	return false;
}

/* Whether some element is among the arguments, or else whether some is not. */
static bool
some_element_is(FilterKey *key, Slice list, bool among)
{
	const FilterColumn *scalar = key->column->element;

	while (list.length > 0)
	{
		NullableDatum element =
			filter_value_nullable(scalar, filter_value_take(scalar, &list), &key->room);

		if ((!element.isnull && holds_for_an_argument(key, STRATEGY_EQUAL, element.value)) == among)
			return true;
	}
	return false;
}

static bool
holds_for_array(FilterKey *key, Slice list)
{
	if (key->strategy == STRATEGY_HAS_ANY)
		return some_element_is(key, list, true);
	if (key->strategy == STRATEGY_HAS_ONLY)
		return !some_element_is(key, list, false);
	for (int i = 0; i < key->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!has_element(key, list, key->arguments[i]))
			return false;
	}
	return !key->never_holds;
}

bool
filter_key_holds(FilterKey *key, Slice value)
{
	if (key->strategy == 0 || value.bytes == NULL)
		return key->strategy == 0 && key->wants_null == (value.bytes == NULL);
	if (key->column->element != NULL)
		return holds_for_array(key, filter_value_elements(key->column, value));
	return holds_for_an_argument(key, key->strategy,
	                             filter_value_datum(key->column, value, &key->room));
}
