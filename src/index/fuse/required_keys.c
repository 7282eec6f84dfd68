/*
 * required_keys.c
 *	  Makes and combines sets of required keys.
 */
#include "postgres.h"

#include "index/fuse/required_keys.h"

/* More keys of one value would filter nothing more. */
#define MAX_WORDS_OF_VALUE 2

RequiredKeys *
required_keys_create(RequiredKeysKind kind, List *children)
{
	RequiredKeys *required = palloc0(sizeof(RequiredKeys));

	required->kind = kind;
	required->children = children;
	vector_init(&required->keys);
	return required;
}

RequiredKeys *
require_key(uint64 key)
{
	RequiredKeys *required = required_keys_create(REQUIRE_KEYS, NIL);

	*vector_add(&required->keys) = key;
	return required;
}

RequiredKeys *
require_both(RequiredKeys *a, RequiredKeys *b)
{
	if (a == NULL || b == NULL)
		return a != NULL ? a : b;
	if (a->kind != REQUIRE_ALL)
		a = required_keys_create(REQUIRE_ALL, list_make1(a));
	a->children = lappend(a->children, b);
	return a;
}

RequiredKeys *
require_any(List *children)
{
	if (list_member_ptr(children, NULL))
		return NULL;
	return list_length(children) == 1 ? linitial(children)
	                                  : required_keys_create(REQUIRE_ANY, children);
}

/* One key lets a row in 256 through. A string's words have keys too, and cut that to none. */
RequiredKeys *
require_scalar(JsonPlace place, const JsonbValue *scalar)
{
	RequiredKeys *required = require_key(key_for_scalar(place, scalar));
	WordReader reader;

	required->is_number = scalar->type == jbvNumeric;
	if (scalar->type != jbvString)
		return required;
	word_reader_init(&reader, false);
	word_reader_start(&reader, json_string(scalar));
	while (required->keys.count <= MAX_WORDS_OF_VALUE && word_reader_next(&reader))
		*vector_add(&required->keys) = key_in_lane(key_for_word(reader.word), place_lane(place));
	return required;
}
