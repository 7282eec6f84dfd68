/*
 * infixes.c
 *	  Finds the words that may contain a literal. Each trigram sets two bits of its chunk's
 *	  signature, and a search reads only those bits' bitmaps.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/sieve/vocabulary/infixes.h"
#include "index/sieve/layout.h"
#include "text/word_key.h"

#define TRIGRAM 3
#define BITS_PER_TRIGRAM 2
#define SIGNATURE_BYTES (SIGNATURE_BITS / 8)

/* More would rule out few more chunks. */
#define MAX_SOUGHT_TRIGRAMS 6

static inline uint32
trigram_bit(const char *trigram, int which)
{
	const uint8 *bytes = (const uint8 *) trigram;
	uint64 hash = (bytes[0] | bytes[1] << 8 | bytes[2] << 16) * UINT64CONST(0x9E3779B97F4A7C15);

	return (hash >> (55 - 16 * which)) % SIGNATURE_BITS;
}

void
infix_writer_init(InfixWriter *writer, Spool *spool, int list)
{
	*writer = (InfixWriter){.spool = spool, .list = list};
	vector_init(&writer->chunks);
}

/* Bit i of byte j becomes bit j of byte i. */
static inline uint64
transpose_bits(uint64 square)
{
	static const uint64 masks[] = {UINT64CONST(0x00AA00AA00AA00AA), UINT64CONST(0x0000CCCC0000CCCC),
	                               UINT64CONST(0x00000000F0F0F0F0)};

	for (int i = 0, shift = 7; i < (int) lengthof(masks); i++, shift *= 2)
	{
		uint64 swapped = (square ^ square >> shift) & masks[i];

		square ^= swapped ^ swapped << shift;
	}
	return square;
}

void
infixes_finish(InfixWriter *writer)
{
	size_t chunks = writer->chunks.count / SIGNATURE_BYTES;
	size_t bytes = (chunks + 7) / 8;
	uint8 bitmaps[8][SLAB_CHUNKS / 8];

	for (size_t byte = 0; byte < SIGNATURE_BYTES && chunks > 0; byte++)
	{
		for (size_t eight = 0; eight < bytes; eight++)
		{
			uint64 square = 0;

			for (size_t chunk = eight * 8; chunk < Min(eight * 8 + 8, chunks); chunk++)
				square |= (uint64) writer->chunks.items[chunk * SIGNATURE_BYTES + byte]
				          << chunk % 8 * 8;
			square = transpose_bits(square);
			for (int bit = 0; bit < 8; bit++)
				bitmaps[bit][eight] = (uint8) (square >> 8 * bit);
		}
		for (int bit = 0; bit < 8; bit++)
			spool_append(writer->spool, writer->list, bitmaps[bit], bytes);
	}
	writer->keys = 0;
	writer->chunks.count = 0;
}

void
infixes_add(InfixWriter *writer, Slice key, size_t shared)
{
	static const uint8 empty[SIGNATURE_BYTES];
	uint8 *signature;

	if (writer->keys == SLAB_CHUNKS * CHUNK_KEYS)
		infixes_finish(writer);
	if (writer->keys++ % CHUNK_KEYS == 0)
	{
		bytes_append(&writer->chunks, empty, SIGNATURE_BYTES);
		shared = 0;
	}
	if (key_is_piece(key))
		return;
	key = key_word(key);
	signature = writer->chunks.items + writer->chunks.count - SIGNATURE_BYTES;
	for (size_t end = Max(shared, TRIGRAM) + 1; end <= key.length; end++)
		for (int which = 0; which < BITS_PER_TRIGRAM; which++)
		{
			uint32 bit = trigram_bit(key.bytes + end - TRIGRAM, which);

			signature[bit / 8] |= 1 << bit % 8;
		}
}

static void
search_slab(Stream *stream, uint32 first, uint32 count, const char *const *trigrams, size_t sought,
            Uint32Vector *chunks)
{
	size_t bytes = (count + 7) / 8;
	uint64 left[SLAB_CHUNKS / 64];
	uint64 any = 1;

	memset(left, 0xFF, sizeof(left));
	for (size_t i = 0; i < sought * BITS_PER_TRIGRAM && any != 0; i++)
	{
		uint32 bit = trigram_bit(trigrams[i % sought], (int) (i / sought));
		Slice bitmap = stream_slice(stream, (uint64) first * SIGNATURE_BYTES + bit * bytes, bytes);

		any = 0;
		for (size_t word = 0; word * 8 < bytes; word++)
			any |= left[word] &= load_le64(bitmap.bytes + word * 8);
	}
	for (uint32 chunk = 0; (chunk = bitmap_next(left, chunk, count)) < count; chunk++)
		*vector_add(chunks) = first + chunk;
}

void
infixes_find(Segment *segment, uint32 keys, Slice literal, Uint32Vector *chunks)
{
	uint32 count = (uint32) (((uint64) keys + CHUNK_KEYS - 1) / CHUNK_KEYS);
	size_t total = literal.length - Min(literal.length, TRIGRAM - 1);
	size_t sought = Min(total, MAX_SOUGHT_TRIGRAMS);
	const char *trigrams[MAX_SOUGHT_TRIGRAMS];

	for (size_t i = 0; i < sought; i++)
		trigrams[i] = literal.bytes + i * total / sought;
	for (uint32 first = 0; first < count; first += SLAB_CHUNKS)
	{
		CHECK_FOR_INTERRUPTS();
		search_slab(&segment->streams[SIEVE_INFIXES], first, Min(count - first, SLAB_CHUNKS),
		            trigrams, sought, chunks);
	}
}
