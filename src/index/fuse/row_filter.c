/*
 * row_filter.c
 *	  Lists a value's distinct keys, and tries ever larger filters until one holds them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/fuse/fuse.h"
#include "index/fuse/row_filter.h"

#define SMALLEST_TABLE 1024

FilterMaker *
filter_maker_create(Relation index)
{
	FilterMaker *maker = palloc0(sizeof(FilterMaker));

	maker->is_json = fuse_is_on_json(index);
	maker->min_ngram_length = fuse_min_ngram_length(index);
	word_reader_init(&maker->words, false);
	vector_init(&maker->slots);
	vector_init(&maker->scopes);
	vector_init(&maker->places);
	vector_init(&maker->keys);
	vector_init(&maker->table);
	vector_init(&maker->scratch);
	return maker;
}

/* False if it was there. A key of 0 always counts as new, which the filter can cope with. */
static inline bool
table_insert(FilterMaker *maker, uint64 key)
{
	size_t mask = maker->table.count - 1;
	size_t at = key & mask;

	for (; maker->table.items[at] != 0; at = (at + 1) & mask)
		if (maker->table.items[at] == key)
			return false;
	maker->table.items[at] = key;
	return true;
}

static void
table_rebuild(FilterMaker *maker, size_t size)
{
	maker->table.count = size;
	memset(vector_reserve(&maker->table, size), 0, size * sizeof(uint64));
	for (size_t i = 0; i < maker->keys.count; i++)
		table_insert(maker, maker->keys.items[i]);
}

static inline void
add_key(FilterMaker *maker, uint64 key)
{
	if (!table_insert(maker, key))
		return;
	*vector_add(&maker->keys) = key;
	if (maker->keys.count * 2 > maker->table.count)
		table_rebuild(maker, maker->table.count * 4);
}

static void
add_text(FilterMaker *maker, uint8 lane, Slice text)
{
	TrigramReader trigrams;
	uint64 key;

	bitmap_set(maker->lanes.words, lane);
	for (word_reader_start(&maker->words, text); word_reader_next(&maker->words);)
		add_key(maker, key_in_lane(key_for_word(maker->words.word), lane));
	if (text.length < maker->min_ngram_length * UTF8_MAX_BYTES &&
	    utf8_count(text.bytes, text.length) < maker->min_ngram_length)
	{
		add_key(maker, key_in_lane(KEY_SHORT_STRING, lane));
		return;
	}
	for (trigram_reader_start(&trigrams, text); trigram_reader_next(&trigrams, &key);)
		add_key(maker, key_in_lane(key, lane));
	if (trigrams.traits & TRAIT_BIT(TRAIT_UNKNOWN))
		add_key(maker, key_in_lane(KEY_UNKNOWN_CASE, lane));
}

static void
add_json(FilterMaker *maker, Jsonb *json)
{
	JsonWalk walk;

	maker->places.count = 0;
	*vector_add(&maker->places) = JSON_ROOT;
	for (json_walk_begin(&walk, json); json_walk_next(&walk);)
	{
		JsonPlace place = maker->places.items[walk.depth - walk.at_key];
		uint64 key;

		if (walk.at_key)
		{
			maker->places.count = walk.depth;
			*vector_add(&maker->places) = place = place_under(place, json_string(&walk.value));
			add_key(maker, key_for_existence(place));
			continue;
		}
		key = key_for_scalar(place, &walk.value);
		add_key(maker, key);
		if (walk.value.type == jbvNumeric)
			add_key(maker, key_seconding(key));
		if (walk.value.type != jbvString)
			continue;
		add_text(maker, place_lane(place), json_string(&walk.value));
		for (uint32 depth = 1; depth <= Min(walk.depth, MAX_SCOPE_DEPTH); depth++)
			*vector_add(&maker->scopes) =
				scope_entry(maker->places.items[depth].scope, place_lane(place));
	}
}

void
filter_make(FilterMaker *maker, const struct varlena *value)
{
	maker->keys.count = 0;
	table_rebuild(maker, SMALLEST_TABLE);
	if (maker->is_json)
		add_json(maker, DatumGetJsonbP(PointerGetDatum(value)));
	else
	{
		Slice text = text_to_utf8(value);

		add_key(maker, key_for_string(JSON_ROOT, text));
		add_text(maker, place_lane(JSON_ROOT), text);
	}
	for (unsigned attempt = 0;; attempt++)
	{
		CHECK_FOR_INTERRUPTS();
		maker->parameters = fuse_parameters(maker->keys.count, attempt);
		maker->slots.count = fuse_slots(maker->parameters);
		if (fuse_build(maker->keys.items, &maker->keys.count, maker->parameters,
		               vector_reserve(&maker->slots, maker->slots.count),
		               vector_reserve(&maker->scratch, fuse_scratch_bytes(maker->parameters))))
			return;
	}
}
