/*
 * jsonpath.c
 *	  The equalities and keys without which a jsonpath finds nothing, or is not true.
 *
 * Arrays add no step to a place, so lax mode's wrapping and unwrapping change nothing here.
 * Whatever is not understood needs nothing.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "fuse/need.h"

/* Where a path's items are. After a step such as .* that is no longer known. */
typedef struct Reach
{
	bool is_known;
	JsonPlace place;
	Need *need; /* for there to be any items */
} Reach;

static Need *need_for_truth(JsonPathItem *predicate, Reach current);

static Reach
lose_track(Reach reach)
{
	if (reach.is_known && reach.place.depth > 0)
		reach.need = need_both(reach.need, need_key(key_for_existence(reach.place)));
	reach.is_known = false;
	return reach;
}

static Reach
take_step(JsonPathItem *step, Reach reach)
{
	JsonPathItem predicate;
	Slice key;
	int32 length;

	switch (step->type)
	{
		case jpiKey:
			key.bytes = jspGetString(step, &length);
			key.length = length;
			reach.place = place_under(reach.place, charset_to_utf8(key));
			return reach;
		case jpiAnyArray:
		case jpiIndexArray:
			return reach;
		case jpiFilter:
			jspGetArg(step, &predicate);
			reach.need = need_both(
				reach.need, need_for_truth(&predicate, (Reach){reach.is_known, reach.place, NULL}));
			return reach;
		default:
			return lose_track(reach);
	}
}

static Reach
follow(JsonPathItem item, Reach current)
{
	Reach reach = item.type == jpiRoot ? (Reach){.is_known = true} : current;
	JsonPathItem next;

	if (item.type != jpiRoot && item.type != jpiCurrent)
		return (Reach){.is_known = false};
	for (; jspGetNext(&item, &next); item = next)
		reach = take_step(&next, reach);
	return reach;
}

static bool
read_constant(JsonPathItem *item, JsonbValue *scalar)
{
	switch (jspHasNext(item) ? jpiRoot : item->type)
	{
		case jpiNull:
			scalar->type = jbvNull;
			return true;
		case jpiBool:
			*scalar = (JsonbValue){.type = jbvBool, .val.boolean = jspGetBool(item)};
			return true;
		case jpiNumeric:
			*scalar = (JsonbValue){.type = jbvNumeric, .val.numeric = jspGetNumeric(item)};
			return true;
		case jpiString:
			scalar->type = jbvString;
			scalar->val.string.val = jspGetString(item, &scalar->val.string.len);
			return true;
		default:
			return false;
	}
}

/* A comparison is true only of some item of each side. */
static Need *
need_for_side(JsonPathItem side, JsonPathItem other, bool is_equality, Reach current)
{
	Reach reach = follow(side, current);
	JsonbValue scalar;

	if (is_equality && reach.is_known && read_constant(&other, &scalar))
		return need_both(need_scalar(reach.place, &scalar), reach.need);
	return lose_track(reach).need;
}

static Need *
need_for_truth(JsonPathItem *predicate, Reach current)
{
	JsonPathItemType type = jspHasNext(predicate) ? jpiRoot : predicate->type;
	JsonPathItem left;
	JsonPathItem right;

	check_stack_depth();
	switch (type)
	{
		case jpiExists:
			jspGetArg(predicate, &left);
			return lose_track(follow(left, current)).need;
		case jpiAnd:
		case jpiOr:
		case jpiEqual:
		case jpiNotEqual:
		case jpiLess:
		case jpiGreater:
		case jpiLessOrEqual:
		case jpiGreaterOrEqual:
		case jpiStartsWith:
			jspGetLeftArg(predicate, &left);
			jspGetRightArg(predicate, &right);
			break;
		default:
			return NULL;
	}
	if (type == jpiAnd)
		return need_both(need_for_truth(&left, current), need_for_truth(&right, current));
	if (type == jpiOr)
		return need_any(
			list_make2(need_for_truth(&left, current), need_for_truth(&right, current)));
	return need_both(need_for_side(left, right, type == jpiEqual, current),
	                 need_for_side(right, left, type == jpiEqual, current));
}

Need *
need_for_jsonpath(JsonPath *path, bool is_predicate)
{
	Reach root = {.is_known = true};
	JsonPathItem item;

	jspInit(&item, path);
	if (is_predicate && item.type != jpiRoot)
		return need_for_truth(&item, root);
	return lose_track(follow(item, root)).need;
}
