/*
 * lookup_cache.c
 *	  Spares a session from looking a word up twice. It has two hash tables: when the newer is
 *	  half of the cache's size it replaces the older, and an entry that is used again moves to the
 *	  newer.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "text/word_table.h"

#define BLOCK_BYTES (64 * 1024)

/* A longer word is not worth its room. */
#define MAX_LETTERS 128

typedef struct Key
{
	Lookup lookup;
	uint64 tree_digest;
	uint32 run;
	Oid file;
	char letters[MAX_LETTERS];
} Key;

/* An entry's result follows its key, and its number is the result's length. */
typedef struct Generation
{
	MemoryContext memory;
	word_table_hash *entries;
} Generation;

int lookup_cache_size = DEFAULT_LOOKUP_CACHE_SIZE;

static Generation newer;
static Generation older;
static int size_in_force;
static size_t kept_elsewhere;
static bool is_adding; /* a hash table that has failed to grow is broken */

static void
drop_generation(Generation *generation)
{
	if (generation->memory != NULL)
		MemoryContextDelete(generation->memory);
	*generation = (Generation){NULL, NULL};
}

static inline size_t
allowed_bytes(void)
{
	size_t total = (size_t) lookup_cache_size * 1024;

	return total - Min(total, kept_elsewhere);
}

static inline size_t
generation_bytes(const Generation *generation)
{
	return generation->memory != NULL ? MemoryContextMemAllocated(generation->memory, false) : 0;
}

static void
add_entry(Slice key, Slice result)
{
	char *bytes;
	bool found;

	if (newer.entries == NULL)
	{
		drop_generation(&newer);
		newer.memory = AllocSetContextCreate(TopMemoryContext, "sieve lookups", 0,
		                                     ALLOCSET_DEFAULT_INITSIZE, BLOCK_BYTES);
		newer.entries = word_table_create(newer.memory, 64, NULL);
	}
	bytes = MemoryContextAllocHuge(newer.memory, key.length + result.length);
	memcpy(bytes, key.bytes, key.length);
	memcpy(bytes + key.length, result.bytes, result.length);
	is_adding = true;
	word_table_insert(newer.entries, (Slice){bytes, key.length}, &found)->number =
		(uint32) result.length;
	is_adding = false;
}

static void
make_room(void)
{
	size_t allowed = allowed_bytes();

	if (size_in_force != lookup_cache_size)
		drop_generation(&older);
	if (size_in_force != lookup_cache_size || is_adding || generation_bytes(&newer) > allowed)
		drop_generation(&newer);
	size_in_force = lookup_cache_size;
	is_adding = false;
	if (generation_bytes(&newer) + generation_bytes(&older) > allowed)
		drop_generation(&older);
	if (generation_bytes(&newer) > allowed / 2)
	{
		drop_generation(&older);
		older = newer;
		newer = (Generation){NULL, NULL};
	}
}

void
lookup_cache_leave_room(size_t bytes)
{
	kept_elsewhere = bytes;
	make_room();
}

static inline Slice
make_key(const Vocabulary *vocabulary, Lookup lookup, Slice letters, Key *key)
{
	key->lookup = lookup;
	key->tree_digest = vocabulary->header.tree_digest;
	key->run = (uint32) vocabulary->segment->run->entry.id;
	key->file = vocabulary->segment->view->index->rd_rel->relfilenode;
	memcpy(key->letters, letters.bytes, letters.length);
	return (Slice){(const char *) key, offsetof(Key, letters) + letters.length};
}

void
lookup_cache_put(const Vocabulary *vocabulary, Lookup lookup, Slice letters, Slice result)
{
	Key key;

	if (letters.length <= MAX_LETTERS && result.length < allowed_bytes() / 4)
		add_entry(make_key(vocabulary, lookup, letters, &key), result);
	make_room();
}

static inline bool
recall(const Generation *generation, Slice key, Slice *result)
{
	const TableWord *entry =
		generation->entries != NULL ? word_table_lookup(generation->entries, key) : NULL;

	if (entry != NULL)
		*result = (Slice){entry->word.bytes + key.length, entry->number};
	return entry != NULL;
}

bool
lookup_cache_get(const Vocabulary *vocabulary, Lookup lookup, Slice letters, Slice *result)
{
	Key room;
	Slice key;

	make_room();
	if (letters.length > MAX_LETTERS)
		return false;
	key = make_key(vocabulary, lookup, letters, &room);
	if (recall(&newer, key, result))
		return true;
	if (!recall(&older, key, result))
		return false;
	add_entry(key, *result);
	return true;
}
