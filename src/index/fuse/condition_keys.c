/*
 * condition_keys.c
 *	  Works out the keys that each operator's argument calls for.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "am/scan/conditions.h"
#include "compat.h"
#include "index/fuse/condition_keys.h"
#include "index/fuse/jsonpath_keys.h"
#include "match/evaluate.h"
#include "match/term_literals.h"
#include "search/query_type.h"
#include "text/lower.h"

/* More keys of one literal would filter nothing more. */
#define MAX_TRIGRAMS 32

static RequiredKeys *
require_literal(Indexed indexed, Slice literal)
{
	RequiredKeys *required = required_keys_create(REQUIRE_KEYS, NIL);
	TrigramReader reader;
	uint64 key;

	for (trigram_reader_start(&reader, literal);
	     required->keys.count < MAX_TRIGRAMS && trigram_reader_next(&reader, &key);)
		*vector_add(&required->keys) = key;
	if (required->keys.count == 0)
		return NULL;
	return indexed.spares_short_strings
	           ? require_any(list_make2(required, require_key(KEY_SHORT_STRING)))
	           : required;
}

static RequiredKeys *
require_pattern(Indexed indexed, const LikePattern *pattern)
{
	RequiredKeys *required = NULL;

	for (int i = 0; pattern != NULL && i < pattern->literal_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		required = require_both(required, require_literal(indexed, pattern->literals[i].text));
	}
	return required;
}

static RequiredKeys *
require_term(Indexed indexed, const Term *term)
{
	Slice pieces[LEVENSHTEIN_MAX_EDITS + 1];
	List *alternatives = NIL;

	if (term_is_exact(term))
		return require_both(require_key(key_for_word(term->letters)),
		                    require_literal(indexed, term->letters));
	if (term->wildcards != NULL)
		alternatives = list_make1(require_pattern(indexed, term->wildcards));
	if (term->reach & ~REACH_LETTERS)
		alternatives = lappend(alternatives, require_literal(indexed, term_core(term)));
	if (term->edits > 0 && !term_split_for_edits(term, pieces))
		return NULL;
	for (int i = 0; term->edits > 0 && i <= term->edits; i++)
		alternatives = lappend(alternatives, require_literal(indexed, pieces[i]));
	return require_any(alternatives);
}

/* A phrase lies in one string, and so in one lane. */
static RequiredKeys *
require_phrase(Indexed indexed, const SieveQuery *query, const QueryNode *node, JsonPlace place)
{
	RequiredKeys *required = NULL;

	for (uint32 i = 0; i < node->term_count; i++)
	{
		Term term;

		term_init(&term, query, node->first_term + i);
		required = require_both(required, require_term(indexed, &term));
	}
	if (required == NULL)
		return NULL;
	required = required_keys_create(REQUIRE_IN_SCOPE, list_make1(required));
	required->scope = place.scope;
	return required;
}

static RequiredKeys *
require_node(Indexed indexed, const SieveQuery *query, const QueryNode *node, JsonPlace place)
{
	Slice path = query_scope_path(query, node);
	List *alternatives = NIL;
	RequiredKeys *all = NULL;

	if (node->kind == NODE_PHRASE)
		return require_phrase(indexed, query, node, place);
	if (node->kind == NODE_NOT || node->kind == NODE_OPTIONAL)
		return NULL;
	for (const char *key = path.bytes; indexed.is_json && key < path.bytes + path.length;
	     key += strlen(key) + 1)
		place = place_under(place, (Slice){key, strlen(key)});
	foreach_child (child, node)
		if (node->kind == NODE_OR)
			alternatives = lappend(alternatives, require_node(indexed, query, child, place));
		else
			all = require_both(all, require_node(indexed, query, child, place));
	return node->kind == NODE_OR ? require_any(alternatives) : all;
}

static RequiredKeys *
require_ilike(Indexed indexed, Oid collation, const text *pattern)
{
	Slice lowered = collation_lower(collation, pattern);

	if (fold_traits(lowered) & TRAIT_BIT(TRAIT_UNKNOWN))
		return NULL;
	return require_any(list_make2(require_pattern(indexed, like_parse(lowered, true)),
	                              require_key(KEY_UNKNOWN_CASE)));
}

static RequiredKeys *
require_text(Indexed indexed, Strategy strategy, Oid collation, const text *argument)
{
	JsonbValue string = {.type = jbvString,
	                     .val.string = {(int) VARSIZE_ANY_EXHDR(argument),
	                                    VARDATA_ANY(unconstify(text *, argument))}};

	if (!collation_is_bytewise(collation))
		return NULL;
	if (strategy == STRATEGY_EQUAL)
		return require_scalar(JSON_ROOT, &string);
	if (strategy == STRATEGY_ILIKE)
		return require_ilike(indexed, collation, argument);
	return require_pattern(indexed, like_parse(text_to_utf8(argument), false));
}

/* Each scalar has to be there, and each key that has no scalar under it. */
static RequiredKeys *
require_contained(Jsonb *json)
{
	VECTOR(JsonPlace) places;
	RequiredKeys *required = NULL;
	RequiredKeys *bare_key = NULL;
	JsonWalk walk;

	vector_init(&places);
	*vector_add(&places) = JSON_ROOT;
	for (json_walk_begin(&walk, json); json_walk_next(&walk);)
	{
		if (walk.depth - walk.at_key + 1 < places.count)
			required = require_both(required, bare_key);
		bare_key = NULL;
		if (walk.at_key)
		{
			JsonPlace place = place_under(places.items[walk.depth - 1], json_string(&walk.value));

			places.count = walk.depth;
			*vector_add(&places) = place;
			bare_key = require_key(key_for_existence(place));
		}
		else
			required =
				require_both(required, require_scalar(places.items[walk.depth], &walk.value));
	}
	return require_both(required, bare_key);
}

/* ? is true of a key, of an array's string, and of a string by itself. */
static RequiredKeys *
require_top_level(Datum name)
{
	Slice key = text_to_utf8(DatumGetTextPP(name));

	return require_any(list_make2(require_key(key_for_existence(place_under(JSON_ROOT, key))),
	                              require_key(key_for_string(JSON_ROOT, key))));
}

static RequiredKeys *
require_top_levels(Datum array, bool all)
{
	List *alternatives = NIL;
	RequiredKeys *each = NULL;
	Datum *names;
	int count = array_elements(array, &names, NULL);

	for (int i = 0; i < count; i++)
		if (all)
			each = require_both(each, require_top_level(names[i]));
		else
			alternatives = lappend(alternatives, require_top_level(names[i]));
	return all ? each : require_any(alternatives);
}

RequiredKeys *
keys_for_condition(Indexed indexed, Strategy strategy, Oid collation, Datum argument)
{
	const SieveQuery *query;

	switch (strategy)
	{
		case STRATEGY_MATCH:
			query = DatumGetQuery(argument);
			return query->node_count > 0 ? require_node(indexed, query, query->nodes, JSON_ROOT)
			                             : require_any(NIL);
		case STRATEGY_CONTAINS:
			return require_contained(DatumGetJsonbP(argument));
		case STRATEGY_HAS_KEY:
			return require_top_level(argument);
		case STRATEGY_HAS_ANY_KEY:
		case STRATEGY_HAS_ALL_KEYS:
			return require_top_levels(argument, strategy == STRATEGY_HAS_ALL_KEYS);
		case STRATEGY_PATH_EXISTS:
		case STRATEGY_PATH_HOLDS:
			return keys_for_jsonpath(DatumGetJsonPathP(argument), strategy == STRATEGY_PATH_HOLDS);
		default:
			return require_text(indexed, strategy, collation, DatumGetTextPP(argument));
	}
}
