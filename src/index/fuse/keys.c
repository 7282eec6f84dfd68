/*
 * keys.c
 *	  Hashes paths, values, words and trigrams, each kind under its own tag.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/fuse/keys.h"
#include "kernel/bytes.h"
#include "kernel/hash.h"

/*
 * Merging ids keeps a segment's paths few. Taking another key for one only filters a little less.
 */
#define ID_DIGITS 2
#define ID_BYTES 32

typedef enum KeyTag
{
	TAG_PATH = 1,
	TAG_EXISTS,
	TAG_STRING,
	TAG_OTHER_SCALAR,
	TAG_WORD,
	TAG_TRIGRAM
} KeyTag;

static inline uint64
hash(KeyTag tag, uint64 parent, Slice bytes)
{
	return XXH3_64bits_withSeed(bytes.bytes, bytes.length, parent + tag);
}

static inline uint64
hash_number(KeyTag tag, uint64 parent, uint64 number)
{
	char bytes[sizeof(number)];

	store_le64(bytes, number);
	return hash(tag, parent, (Slice){bytes, sizeof(bytes)});
}

static bool
looks_like_id(Slice key)
{
	int digits = 0;

	for (size_t i = 0; i < Min(key.length, ID_BYTES); i++)
		digits += key.bytes[i] >= '0' && key.bytes[i] <= '9';
	return digits >= ID_DIGITS || key.length > ID_BYTES;
}

JsonPlace
place_under(JsonPlace parent, Slice key)
{
	JsonPlace place = {hash(TAG_PATH, parent.path, key), parent.scope, parent.depth + 1};

	if (place.depth <= MAX_SCOPE_DEPTH)
		place.scope = hash(TAG_PATH, parent.scope, looks_like_id(key) ? (Slice){"00", 2} : key);
	return place;
}

uint64
key_for_existence(JsonPlace place)
{
	return hash_number(TAG_EXISTS, place.path, 0);
}

uint64
key_for_string(JsonPlace place, Slice string)
{
	return hash(TAG_STRING, place.path, string);
}

/* The server's hash is the same for equal numbers, and stable, since its hash indexes store it. */
uint64
key_for_scalar(JsonPlace place, const JsonbValue *scalar)
{
	uint64 number = 0;

	if (scalar->type == jbvString)
		return key_for_string(place, json_string(scalar));
	JsonbHashScalarValueExtended(scalar, &number, 0);
	return hash_number(TAG_OTHER_SCALAR, place.path, number + scalar->type);
}

uint64
key_for_word(Slice word)
{
	return hash(TAG_WORD, 0, word);
}

void
trigram_reader_start(TrigramReader *reader, Slice text)
{
	*reader = (TrigramReader){.at = text.bytes, .end = text.bytes + text.length};
}

/* False at the end of the text. */
static inline bool
next_key_byte(TrigramReader *reader, char *byte)
{
	while (reader->key_left == 0)
	{
		const Folded *folded;

		if (reader->at == reader->end)
			return false;
		if (!IS_HIGHBIT_SET(*reader->at))
		{
			*byte = (char) ascii_lower((uint8) *reader->at++);
			return true;
		}
		folded = fold_character(utf8_next(&reader->at, reader->end));
		reader->key = folded->keys[KEY_ALL];
		reader->key_left = folded->key_lengths[KEY_ALL];
		reader->traits |= folded->traits;
	}
	reader->key_left--;
	*byte = *reader->key++;
	return true;
}

bool
trigram_reader_next(TrigramReader *reader, uint64 *key)
{
	char byte;

	CHECK_FOR_INTERRUPTS();
	while (next_key_byte(reader, &byte))
	{
		reader->window = IS_HIGHBIT_SET(byte) || is_ascii_word_byte(byte)
		                     ? (reader->window << 8 | (uint8) byte) & 0xFFFFFF
		                     : 0;
		if (reader->window > 0xFFFF)
		{
			*key = hash_number(TAG_TRIGRAM, 0, reader->window);
			return true;
		}
	}
	return false;
}
