/*
 * need.c
 *	  Works out the keys that each operator's argument calls for.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/conditions.h"
#include "compat.h"
#include "fuse/need.h"
#include "query/evaluate.h"
#include "text/lower.h"

/* Beyond these, more keys of one literal or value would filter nothing more. */
#define MAX_TRIGRAMS 32
#define MAX_WORDS_OF_VALUE 2

static Need *
need_create(NeedKind kind, List *children)
{
	Need *need = palloc0(sizeof(Need));

	need->kind = kind;
	need->children = children;
	vector_init(&need->keys);
	return need;
}

Need *
need_key(uint64 key)
{
	Need *need = need_create(NEED_KEYS, NIL);

	*vector_add(&need->keys) = key;
	return need;
}

Need *
need_both(Need *a, Need *b)
{
	if (a == NULL || b == NULL)
		return a != NULL ? a : b;
	if (a->kind != NEED_ALL)
		a = need_create(NEED_ALL, list_make1(a));
	a->children = lappend(a->children, b);
	return a;
}

Need *
need_any(List *children)
{
	if (list_member_ptr(children, NULL))
		return NULL;
	return list_length(children) == 1 ? linitial(children) : need_create(NEED_ANY, children);
}

/* One key lets a row in 256 through. A string's words have keys too, and cut that to none. */
Need *
need_scalar(JsonPlace place, const JsonbValue *scalar)
{
	Need *need = need_key(key_for_scalar(place, scalar));
	WordReader reader;

	need->is_number = scalar->type == jbvNumeric;
	if (scalar->type != jbvString)
		return need;
	word_reader_init(&reader, false);
	word_reader_start(&reader, json_string(scalar));
	while (need->keys.count <= MAX_WORDS_OF_VALUE && word_reader_next(&reader))
		*vector_add(&need->keys) = key_in_lane(key_for_word(reader.word), place_lane(place));
	return need;
}

static Need *
need_literal(Indexed indexed, Slice literal)
{
	Need *need = need_create(NEED_KEYS, NIL);
	TrigramReader reader;
	uint64 key;

	for (trigram_reader_start(&reader, literal);
	     need->keys.count < MAX_TRIGRAMS && trigram_reader_next(&reader, &key);)
		*vector_add(&need->keys) = key;
	if (need->keys.count == 0)
		return NULL;
	return indexed.spares_short_strings ? need_any(list_make2(need, need_key(KEY_SHORT_STRING)))
	                                    : need;
}

static Need *
need_pattern(Indexed indexed, const LikePattern *pattern)
{
	Need *need = NULL;

	for (int i = 0; pattern != NULL && i < pattern->literal_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		need = need_both(need, need_literal(indexed, pattern->literals[i].text));
	}
	return need;
}

static Need *
need_term(Indexed indexed, const Term *term)
{
	Slice pieces[LEVENSHTEIN_MAX_EDITS + 1];
	List *alternatives = NIL;

	if (term_is_exact(term))
		return need_both(need_key(key_for_word(term->letters)),
		                 need_literal(indexed, term->letters));
	if (term->wildcards != NULL)
		alternatives = list_make1(need_pattern(indexed, term->wildcards));
	if (term->edits > 0 && !term_split_for_edits(term, pieces))
		return NULL;
	for (int i = 0; term->edits > 0 && i <= term->edits; i++)
		alternatives = lappend(alternatives, need_literal(indexed, pieces[i]));
	return need_any(alternatives);
}

/* A phrase lies in one string, and so in one lane. */
static Need *
need_phrase(Indexed indexed, const SieveQuery *query, const QueryNode *node, JsonPlace place)
{
	Need *need = NULL;

	for (uint32 i = 0; i < node->term_count; i++)
	{
		Term term;

		term_init(&term, query, node->first_term + i);
		need = need_both(need, need_term(indexed, &term));
	}
	if (need == NULL)
		return NULL;
	need = need_create(NEED_IN_SCOPE, list_make1(need));
	need->scope = place.scope;
	return need;
}

static Need *
need_node(Indexed indexed, const SieveQuery *query, const QueryNode *node, JsonPlace place)
{
	Slice path = query_scope_path(query, node);
	List *alternatives = NIL;
	Need *all = NULL;

	if (node->kind == NODE_PHRASE)
		return need_phrase(indexed, query, node, place);
	if (node->kind == NODE_NOT)
		return NULL;
	for (const char *key = path.bytes; indexed.is_json && key < path.bytes + path.length;
	     key += strlen(key) + 1)
		place = place_under(place, (Slice){key, strlen(key)});
	foreach_child (child, node)
		if (node->kind == NODE_OR)
			alternatives = lappend(alternatives, need_node(indexed, query, child, place));
		else
			all = need_both(all, need_node(indexed, query, child, place));
	return node->kind == NODE_OR ? need_any(alternatives) : all;
}

static Need *
need_ilike(Indexed indexed, Oid collation, const text *pattern)
{
	Slice lowered = collation_lower(collation, pattern);

	if (fold_traits(lowered) & TRAIT_BIT(TRAIT_UNKNOWN))
		return NULL;
	return need_any(
		list_make2(need_pattern(indexed, like_parse(lowered, true)), need_key(KEY_UNKNOWN_CASE)));
}

static Need *
need_text(Indexed indexed, Strategy strategy, Oid collation, const text *argument)
{
	JsonbValue string = {.type = jbvString,
	                     .val.string = {(int) VARSIZE_ANY_EXHDR(argument),
	                                    VARDATA_ANY(unconstify(text *, argument))}};

	if (!collation_is_bytewise(collation))
		return NULL;
	if (strategy == STRATEGY_EQUAL)
		return need_scalar(JSON_ROOT, &string);
	if (strategy == STRATEGY_ILIKE)
		return need_ilike(indexed, collation, argument);
	return need_pattern(indexed, like_parse(text_to_utf8(argument), false));
}

/* Each scalar has to be there, and each key that has no scalar under it. */
static Need *
need_contained(Jsonb *json)
{
	VECTOR(JsonPlace) places;
	Need *need = NULL;
	Need *bare_key = NULL;
	JsonWalk walk;

	vector_init(&places);
	*vector_add(&places) = JSON_ROOT;
	for (json_walk_begin(&walk, json); json_walk_next(&walk);)
	{
		if (walk.depth - walk.at_key + 1 < places.count)
			need = need_both(need, bare_key);
		bare_key = NULL;
		if (walk.at_key)
		{
			JsonPlace place = place_under(places.items[walk.depth - 1], json_string(&walk.value));

			places.count = walk.depth;
			*vector_add(&places) = place;
			bare_key = need_key(key_for_existence(place));
		}
		else
			need = need_both(need, need_scalar(places.items[walk.depth], &walk.value));
	}
	return need_both(need, bare_key);
}

/* ? is true of a key, of an array's string, and of a string by itself. */
static Need *
need_top_level(Datum name)
{
	Slice key = text_to_utf8(DatumGetTextPP(name));

	return need_any(list_make2(need_key(key_for_existence(place_under(JSON_ROOT, key))),
	                           need_key(key_for_string(JSON_ROOT, key))));
}

static Need *
need_top_levels(Datum array, bool all)
{
	List *alternatives = NIL;
	Need *each = NULL;
	Datum *names;
	int count = array_elements(array, &names);

	for (int i = 0; i < count; i++)
		if (all)
			each = need_both(each, need_top_level(names[i]));
		else
			alternatives = lappend(alternatives, need_top_level(names[i]));
	return all ? each : need_any(alternatives);
}

Need *
need_for_condition(Indexed indexed, Strategy strategy, Oid collation, Datum argument)
{
	const SieveQuery *query;

	switch (strategy)
	{
		case STRATEGY_MATCH:
			query = DatumGetQuery(argument);
			return query->node_count > 0 ? need_node(indexed, query, query->nodes, JSON_ROOT)
			                             : need_any(NIL);
		case STRATEGY_CONTAINS:
			return need_contained(DatumGetJsonbP(argument));
		case STRATEGY_HAS_KEY:
			return need_top_level(argument);
		case STRATEGY_HAS_ANY_KEY:
		case STRATEGY_HAS_ALL_KEYS:
			return need_top_levels(argument, strategy == STRATEGY_HAS_ALL_KEYS);
		case STRATEGY_PATH_EXISTS:
		case STRATEGY_PATH_HOLDS:
			return need_for_jsonpath(DatumGetJsonPathP(argument), strategy == STRATEGY_PATH_HOLDS);
		default:
			return need_text(indexed, strategy, collation, DatumGetTextPP(argument));
	}
}
