/*
 * needle.c
 *	  Finds a substring: tests three of its bytes at many offsets at once, and compares where all
 *	  agree.
 */
#include "kernel/needle.h"

#include <limits.h>

#include "kernel/bytes.h"
#include "kernel/simd.h"

#ifdef SIMD_HAS_AVX2_CODE
#include <immintrin.h>
#endif

/* The next offset to probe: a rare byte, and best not a repeat or neighbour of an earlier one. */
static uint8_t
choose_probe(const Needle *needle, int chosen, const uint8_t *commonness)
{
	int best = 0;
	int best_cost = INT_MAX;

	for (int offset = 0; offset < needle->length; offset++)
	{
		uint8_t byte = needle->bytes[offset];
		int cost = commonness ? commonness[byte] : (byte == ' ' || byte >= 0xC0) * 16;

		for (int i = 0; i < chosen; i++)
		{
			int distance = offset - needle->probes[i];

			if (distance == 0)
				cost += 1000;
			else if (distance == 1 || distance == -1 || byte == needle->bytes[needle->probes[i]])
				cost += 8;
		}
		if (cost < best_cost)
		{
			best = offset;
			best_cost = cost;
		}
	}
	return (uint8_t) best;
}

void
needle_init(Needle *needle, const char *bytes, size_t length, bool ignore_case,
            const uint8_t *commonness)
{
	needle->length = (uint8_t) (length < NEEDLE_MAX_BYTES ? length : NEEDLE_MAX_BYTES);
	for (int i = 0; i < needle->length; i++)
	{
		uint8_t byte = ignore_case ? ascii_lower((uint8_t) bytes[i]) : (uint8_t) bytes[i];

		needle->bytes[i] = byte;
		needle->case_bits[i] = ignore_case && byte >= 'a' && byte <= 'z' ? 0x20 : 0;
	}
	for (int i = 0; i < NEEDLE_PROBES; i++)
		needle->probes[i] = choose_probe(needle, i, commonness);
}

static inline bool
agrees(const Needle *needle, const char *text, size_t length)
{
	size_t i = 0;

	for (; i + 8 <= length; i += 8)
		if ((load_le64(text + i) | load_le64(needle->case_bits + i)) !=
		    load_le64(needle->bytes + i))
			return false;
	for (; i < length; i++)
		if (((uint8_t) text[i] | needle->case_bits[i]) != needle->bytes[i])
			return false;
	return true;
}

static inline bool
is_at(const Needle *needle, const char *text)
{
	return agrees(needle, text, needle->length);
}

bool
needle_may_be_at(const Needle *needle, const char *text, size_t length)
{
	return agrees(needle, text, length < needle->length ? length : needle->length);
}

const char *
needle_find_portable(const Needle *needle, const char *text, size_t length)
{
	size_t starts = length < needle->length ? 0 : length - needle->length + 1;
	size_t at = 0;

	for (; at + BYTE_LANES <= starts; at += BYTE_LANES)
	{
		ByteLanes differences = {0};

		for (int i = 0; i < NEEDLE_PROBES; i++)
		{
			int probe = needle->probes[i];

			differences |=
				(lanes_load(text + at + probe) | needle->case_bits[probe]) ^ needle->bytes[probe];
		}
		for (uint32_t hits = lanes_to_bits((ByteLanes) (differences == 0)); hits != 0;
		     hits &= hits - 1)
			if (is_at(needle, text + at + __builtin_ctz(hits)))
				return text + at + __builtin_ctz(hits);
	}
	for (; at < starts; at++)
		if (is_at(needle, text + at))
			return text + at;
	return NULL;
}

#ifdef SIMD_HAS_AVX2_CODE
SIMD_AVX2 static inline __m256i
probe_avx2(const Needle *needle, const char *text, int number)
{
	int probe = needle->probes[number];
	__m256i bytes = _mm256_loadu_si256((const __m256i *) (text + probe));

	return _mm256_cmpeq_epi8(
		_mm256_or_si256(bytes, _mm256_set1_epi8((char) needle->case_bits[probe])),
		_mm256_set1_epi8((char) needle->bytes[probe]));
}

/* There are at least 32 starts, so the last vector can overlap the one before it. */
SIMD_AVX2 static const char *
find_avx2(const Needle *needle, const char *text, size_t starts)
{
	const char *last = text + starts - 32;

	for (const char *at = text;; at = last - at > 32 ? at + 32 : last)
	{
		__m256i agree = _mm256_and_si256(probe_avx2(needle, at, 0), probe_avx2(needle, at, 1));
		uint32_t hits =
			(uint32_t) _mm256_movemask_epi8(_mm256_and_si256(agree, probe_avx2(needle, at, 2)));

		for (; hits != 0; hits &= hits - 1)
			if (needle->length <= NEEDLE_PROBES || is_at(needle, at + __builtin_ctz(hits)))
				return at + __builtin_ctz(hits);
		if (at == last)
			return NULL;
	}
}
#endif

const char *
needle_find(const Needle *needle, const char *text, size_t length)
{
#ifdef SIMD_HAS_AVX2_CODE
	if (length >= (size_t) needle->length + 31 && simd_use_avx2())
		return find_avx2(needle, text, length - needle->length + 1);
#endif
	return needle_find_portable(needle, text, length);
}
