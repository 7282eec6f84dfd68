/*
 * jsonpath_keys.c
 *	  The equalities and keys without which a jsonpath finds nothing, or is not true.
 *
 * Arrays add no step to a place, so lax mode's wrapping and unwrapping change nothing here.
 * Whatever is not understood requires nothing.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/fuse/jsonpath_keys.h"

/* Where a path's items are. After a step such as .* that is no longer known. */
typedef struct Reach
{
	bool is_known;
	JsonPlace place;
	RequiredKeys *required; /* for there to be any items */
} Reach;

static RequiredKeys *keys_for_truth(JsonPathItem *predicate, Reach current);

static Reach
lose_track(Reach reach)
{
	if (reach.is_known && reach.place.depth > 0)
		reach.required = require_both(reach.required, require_key(key_for_existence(reach.place)));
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
			reach.required = require_both(
				reach.required,
				keys_for_truth(&predicate, (Reach){reach.is_known, reach.place, NULL}));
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
static RequiredKeys *
keys_for_side(JsonPathItem side, JsonPathItem other, bool is_equality, Reach current)
{
	Reach reach = follow(side, current);
	JsonbValue scalar;

	if (is_equality && reach.is_known && read_constant(&other, &scalar))
		return require_both(require_scalar(reach.place, &scalar), reach.required);
	return lose_track(reach).required;
}

static RequiredKeys *
keys_for_truth(JsonPathItem *predicate, Reach current)
{
	JsonPathItemType type = jspHasNext(predicate) ? jpiRoot : predicate->type;
	JsonPathItem left;
	JsonPathItem right;

	check_stack_depth();
	switch (type)
	{
		case jpiExists:
			jspGetArg(predicate, &left);
			return lose_track(follow(left, current)).required;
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
		return require_both(keys_for_truth(&left, current), keys_for_truth(&right, current));
	if (type == jpiOr)
		return require_any(
			list_make2(keys_for_truth(&left, current), keys_for_truth(&right, current)));
	return require_both(keys_for_side(left, right, type == jpiEqual, current),
	                    keys_for_side(right, left, type == jpiEqual, current));
}

static bool may_raise_error(JsonPathItem item);

static bool
subscripts_may_raise_error(JsonPathItem *array)
{
	for (int i = 0; i < array->content.array.nelems; i++)
	{
		JsonPathItem from;
		JsonPathItem to;
		bool is_range = jspGetArraySubscript(array, &from, &to, i);

		if (may_raise_error(from) || (is_range && may_raise_error(to)))
			return true;
	}
	return false;
}

/*
 * The operators silence most errors, but not those of a variable, which they never bind, nor those
 * of dates and times. Any step that is not listed here is taken to be like them.
 */
static bool
step_may_raise_error(JsonPathItem *step)
{
	JsonPathItem left;
	JsonPathItem right;

	switch (step->type)
	{
		case jpiNull:
		case jpiString:
		case jpiNumeric:
		case jpiBool:
		case jpiRoot:
		case jpiCurrent:
		case jpiKey:
		case jpiAnyKey:
		case jpiAnyArray:
		case jpiAny:
		case jpiLast:
		case jpiType:
		case jpiSize:
		case jpiAbs:
		case jpiFloor:
		case jpiCeiling:
		case jpiDouble:
		case jpiKeyValue:
			return false;
		case jpiNot:
		case jpiIsUnknown:
		case jpiPlus:
		case jpiMinus:
		case jpiFilter:
		case jpiExists:
			jspGetArg(step, &left);
			return may_raise_error(left);
		case jpiAnd:
		case jpiOr:
		case jpiEqual:
		case jpiNotEqual:
		case jpiLess:
		case jpiGreater:
		case jpiLessOrEqual:
		case jpiGreaterOrEqual:
		case jpiStartsWith:
		case jpiAdd:
		case jpiSub:
		case jpiMul:
		case jpiDiv:
		case jpiMod:
			jspGetLeftArg(step, &left);
			jspGetRightArg(step, &right);
			return may_raise_error(left) || may_raise_error(right);
		case jpiLikeRegex:
			jspInitByBuffer(&left, step->base, step->content.like_regex.expr);
			return may_raise_error(left);
		case jpiIndexArray:
			return subscripts_may_raise_error(step);
		default:
			return true;
	}
}

static bool
may_raise_error(JsonPathItem item)
{
	JsonPathItem next;

	check_stack_depth();
	for (; !step_may_raise_error(&item); item = next)
		if (!jspGetNext(&item, &next))
			return false;
	return true;
}

/* A row that is filtered out raises no error, so a path that can raise one filters nothing. */
RequiredKeys *
keys_for_jsonpath(JsonPath *path, bool is_predicate)
{
	Reach root = {.is_known = true};
	JsonPathItem item;

	jspInit(&item, path);
	if (may_raise_error(item))
		return NULL;
	if (is_predicate && item.type != jpiRoot)
		return keys_for_truth(&item, root);
	return lose_track(follow(item, root)).required;
}
