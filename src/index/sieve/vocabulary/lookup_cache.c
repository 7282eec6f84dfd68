/*
 * lookup_cache.c
 *	  Spares a session from looking a word up twice. It has two hash tables: when the newer is
 *	  half of the cache's size it replaces the older, and an entry that is used again moves to the
 *	  newer.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "index/sieve/vocabulary/lookup_cache.h"
#include "kernel/hash.h"

#define BLOCK_BYTES (16 * 1024)

/* A longer word is not worth its room. */
#define MAX_LETTERS 128

/* It is stored unaligned, and followed by its letters and its result. */
typedef struct Entry
{
	uint64 context; /* a hash of the segment and the Lookup */
	uint32 result_length;
	uint8 length;
	char letters[FLEXIBLE_ARRAY_MEMBER];
} pg_attribute_packed() Entry;

typedef union EntryRoom
{
	Entry entry;
	char bytes[sizeof(Entry) + MAX_LETTERS];
} EntryRoom;

typedef struct Slot
{
	const Entry *entry;
	uint32 hash;
	char status;
} Slot;

#define SH_PREFIX slots
#define SH_ELEMENT_TYPE Slot
#define SH_KEY_TYPE const Entry *
#define SH_KEY entry
#define SH_HASH_KEY(table, key) \
	((uint32) XXH3_64bits_withSeed((key)->letters, (key)->length, (key)->context))
#define SH_EQUAL(table, a, b) \
	((a)->context == (b)->context && (a)->length == (b)->length && \
	 memcmp((a)->letters, (b)->letters, (a)->length) == 0)
#define SH_STORE_HASH
#define SH_GET_HASH(table, slot) ((slot)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

/* Most entries are a few dozen bytes, which the allocator would double. So they share blocks. */
typedef struct Generation
{
	MemoryContext memory;
	slots_hash *slots;
	char *free;
	size_t free_bytes;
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
	*generation = (Generation){0};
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

static char *
take_room(size_t size)
{
	if (size > BLOCK_BYTES / 8)
		return MemoryContextAllocHuge(newer.memory, size);
	if (size > newer.free_bytes)
	{
		newer.free = MemoryContextAlloc(newer.memory, BLOCK_BYTES);
		newer.free_bytes = BLOCK_BYTES;
	}
	return newer.free + (newer.free_bytes -= size);
}

static void
add_entry(const Entry *key, Slice result)
{
	Entry *entry;
	bool found;

	if (newer.slots == NULL)
	{
		drop_generation(&newer);
		newer.memory =
			AllocSetContextCreate(TopMemoryContext, "sieve lookups", ALLOCSET_SMALL_SIZES);
		newer.slots = slots_create(newer.memory, 64, NULL);
	}
	entry = (Entry *) take_room(sizeof(Entry) + key->length + result.length);
	memcpy(entry, key, sizeof(Entry) + key->length);
	memcpy(entry->letters + key->length, result.bytes, result.length);
	entry->result_length = (uint32) result.length;
	is_adding = true;
	slots_insert(newer.slots, entry, &found)->entry = entry;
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
		newer = (Generation){0};
	}
}

void
lookup_cache_leave_room(size_t bytes)
{
	kept_elsewhere = bytes;
	make_room();
}

static inline const Entry *
make_key(const Vocabulary *vocabulary, Lookup lookup, Slice letters, EntryRoom *room)
{
	struct
	{
		Lookup lookup;
		uint64 digest;
		uint32 run;
		Oid file;
	} context = {lookup, vocabulary->header.digest, (uint32) vocabulary->segment->run->entry.id,
	             vocabulary->segment->view->index->rd_rel->relfilenode};

	room->entry.context = XXH3_64bits(&context, sizeof(context));
	room->entry.result_length = 0;
	room->entry.length = (uint8) letters.length;
	memcpy(room->bytes + sizeof(Entry), letters.bytes, letters.length);
	return &room->entry;
}

void
lookup_cache_put(const Vocabulary *vocabulary, Lookup lookup, Slice letters, Slice result)
{
	EntryRoom room;

	if (letters.length <= MAX_LETTERS && result.length < Min(allowed_bytes() / 4, MaxAllocSize))
		add_entry(make_key(vocabulary, lookup, letters, &room), result);
	make_room();
}

static inline bool
recall(const Generation *generation, const Entry *key, Slice *result)
{
	const Slot *slot = generation->slots != NULL ? slots_lookup(generation->slots, key) : NULL;

	if (slot != NULL)
		*result = (Slice){slot->entry->letters + key->length, slot->entry->result_length};
	return slot != NULL;
}

bool
lookup_cache_get(const Vocabulary *vocabulary, Lookup lookup, Slice letters, Slice *result)
{
	EntryRoom room;
	const Entry *key;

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
