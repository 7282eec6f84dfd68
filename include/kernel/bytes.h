/*
 * bytes.h
 *	  Unaligned little-endian words, bit packing, variable-length integers and ASCII case.
 */
#ifndef SIEVE_KERNEL_BYTES_H
#define SIEVE_KERNEL_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define VARINT_MAX_BYTES 10

static inline uint64_t
load_le64(const void *bytes)
{
	uint64_t word;

	memcpy(&word, bytes, sizeof(word));
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	word = __builtin_bswap64(word);
#endif
	return word;
}

static inline void
store_le64(void *bytes, uint64_t word)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	word = __builtin_bswap64(word);
#endif
	memcpy(bytes, &word, sizeof(word));
}

/* The number of bits that value needs; 0 for 0. */
static inline int
bit_width(uint64_t value)
{
	return value == 0 ? 0 : 64 - __builtin_clzll(value);
}

/* Packs the low bits of each value. Returns the end, and zeroes up to eight bytes past it. */
static inline uint8_t *
bits_pack(const uint32_t *values, size_t count, int width, uint8_t *out)
{
	uint64_t mask = (UINT64_C(1) << width) - 1;
	uint64_t pending = 0;
	int used = 0;

	for (size_t i = 0; i < count && width > 0; i++)
	{
		pending |= (values[i] & mask) << used;
		used += width;
		store_le64(out, pending);
		out += used >> 3;
		pending >>= used & ~7;
		used &= 7;
	}
	return out + (used > 0);
}

/* The value of up to 32 bits at a bit offset. Reads eight bytes. */
static inline uint32_t
bits_unpack(const void *bytes, uint64_t offset, int width)
{
	return (uint32_t) (load_le64((const uint8_t *) bytes + offset / 8) >> offset % 8 &
	                   ((UINT64_C(1) << width) - 1));
}

/* Seven bits a byte, lowest first. Returns the end of what was written. */
static inline uint8_t *
varint_put(uint8_t *out, uint64_t value)
{
	for (; value >= 0x80; value >>= 7)
		*out++ = (uint8_t) (value | 0x80);
	*out++ = (uint8_t) value;
	return out;
}

/* Advances *in past one integer. False if none ends before end. */
static inline bool
varint_get(const uint8_t **in, const uint8_t *end, uint64_t *value)
{
	*value = 0;
	for (int shift = 0; *in < end && shift < 64; shift += 7)
	{
		uint8_t byte = *(*in)++;

		*value |= (uint64_t) (byte & 0x7F) << shift;
		if (byte < 0x80)
			return true;
	}
	return false;
}

static inline uint8_t
ascii_lower(uint8_t byte)
{
	return (uint8_t) (byte | ((uint8_t) (byte - 'A') < 26 ? 0x20 : 0));
}

/* The same for eight ASCII bytes at once: a byte's top bit records each of two comparisons. */
static inline uint64_t
ascii_lower8(uint64_t bytes)
{
	uint64_t ones = UINT64_C(0x0101010101010101);
	uint64_t upper = (bytes + (0x80 - 'A') * ones) & ~(bytes + (0x7F - 'Z') * ones) & ones << 7;

	return bytes | upper >> 2;
}

static inline bool
bytes_are_ascii(const char *bytes, size_t length)
{
	uint64_t seen = 0;
	size_t i = 0;

	for (; i + 8 <= length; i += 8)
		seen |= load_le64(bytes + i);
	for (; i < length; i++)
		seen |= (uint8_t) bytes[i];
	return (seen & UINT64_C(0x8080808080808080)) == 0;
}

#endif
