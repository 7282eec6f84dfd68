/*
 * intset.c
 *	  Bitmap and Elias-Fano coding of integer sets.
 *
 * Elias-Fano stores each value's low bits side by side, then the high parts in unary: value
 * number i sets bit (high part + i).
 */
#include "kernel/intset.h"

#include "kernel/bytes.h"

typedef struct Layout
{
	uint32_t count;
	bool is_bitmap;
	int low_bits;
	size_t low_bytes;
	size_t bytes;
} Layout;

static Layout
layout_of(uint32_t count, uint32_t limit)
{
	Layout layout = {count, .is_bitmap = true, .bytes = ((size_t) limit + 7) / 8};

	/* From here on a bitmap is hardly larger, and much quicker to read. */
	if ((uint64_t) count * 5 >= limit)
		return layout;
	layout.is_bitmap = false;
	layout.low_bits = bit_width(limit / count / 2);
	layout.low_bytes = ((size_t) count * layout.low_bits + 7) / 8;
	layout.bytes = layout.low_bytes + ((size_t) count + (limit >> layout.low_bits) + 7) / 8;
	return layout;
}

size_t
intset_max_bytes(uint32_t limit)
{
	return VARINT_MAX_BYTES + (size_t) limit / 8 + 2 + INTSET_PADDING;
}

/* Sets bit (values[i] >> shift) + i * step for each i, in zeroed bytes. */
static inline void
set_ascending_bits(const uint32_t *values, uint32_t count, int shift, int step, uint8_t *out)
{
	uint64_t word = 0;
	size_t word_number = 0;

	for (uint32_t i = 0; i < count; i++)
	{
		size_t bit = (size_t) (values[i] >> shift) + (size_t) i * step;

		word = (word & -(uint64_t) (bit / 64 == word_number)) | UINT64_C(1) << bit % 64;
		word_number = bit / 64;
		store_le64(out + word_number * 8, word);
	}
}

size_t
intset_encode(const uint32_t *values, uint32_t count, uint32_t limit, uint8_t *out)
{
	uint8_t *body;
	Layout layout;

	if (count == 0)
		return 0;
	layout = layout_of(count, limit);
	body = varint_put(out, count);
	memset(body, 0, layout.bytes);
	if (layout.is_bitmap)
		set_ascending_bits(values, count, 0, 0, body);
	else
	{
		bits_pack(values, count, layout.low_bits, body);
		set_ascending_bits(values, count, layout.low_bits, 1, body + layout.low_bytes);
	}
	return (size_t) (body - out) + layout.bytes;
}

static void
decode_bitmap(const uint8_t *body, uint32_t limit, uint64_t *bitmap)
{
	size_t whole = limit / 64;

	for (size_t i = 0; i < whole; i++)
		bitmap[i] |= load_le64(body + i * 8);
	if (limit % 64 != 0)
		bitmap[whole] |= load_le64(body + whole * 8) & ((UINT64_C(1) << limit % 64) - 1);
}

/* Into a bitmap, or else into a list. */
static inline bool
decode_elias_fano(const uint8_t *body, Layout layout, uint32_t limit, bool lists, uint64_t *bitmap,
                  uint32_t *values)
{
	uint64_t done = 0;

	for (size_t at = 0; layout.low_bytes + at < layout.bytes; at += 8)
		for (uint64_t word = load_le64(body + layout.low_bytes + at); word != 0; word &= word - 1)
		{
			uint64_t low_at = done * layout.low_bits;
			uint64_t high = at * 8 + __builtin_ctzll(word) - done;
			uint64_t value = high << layout.low_bits | bits_unpack(body, low_at, layout.low_bits);

			if (value >= limit || (lists && done > 0 && value <= values[done - 1]))
				return false;
			if (lists)
				values[done] = (uint32_t) value;
			else
				bitmap[value / 64] |= UINT64_C(1) << value % 64;
			if (++done == layout.count)
				return true;
		}
	return false;
}

/* Moves on to the body. */
static bool
read_layout(const uint8_t **in, size_t length, uint32_t limit, Layout *layout)
{
	const uint8_t *end = *in + length;
	uint64_t count;

	if (!varint_get(in, end, &count) || count == 0 || count > limit)
		return false;
	*layout = layout_of((uint32_t) count, limit);
	return layout->bytes == (size_t) (end - *in);
}

bool
intset_decode(const uint8_t *in, size_t length, uint32_t limit, uint64_t *bitmap)
{
	Layout layout;

	if (length == 0)
		return true;
	if (!read_layout(&in, length, limit, &layout))
		return false;
	if (!layout.is_bitmap)
		return decode_elias_fano(in, layout, limit, false, bitmap, NULL);
	decode_bitmap(in, limit, bitmap);
	return true;
}

int64_t
intset_list(const uint8_t *in, size_t length, uint32_t limit, uint32_t *values)
{
	int64_t count = 0;
	Layout layout;

	if (length == 0)
		return 0;
	if (!read_layout(&in, length, limit, &layout))
		return -1;
	if (!layout.is_bitmap)
		return decode_elias_fano(in, layout, limit, true, NULL, values) ? (int64_t) layout.count
		                                                                : -1;
	for (uint32_t value = 0; value < limit; value++)
	{
		values[count] = value;
		count += in[value / 8] >> value % 8 & 1;
	}
	return count == layout.count ? count : -1;
}

/* The members with high part h start after the h-th zero. */
static bool
probe_elias_fano(const uint8_t *body, Layout layout, const uint32_t *values, size_t count,
                 uint32_t *hits)
{
	const uint8_t *highs = body + layout.low_bytes;
	size_t high_bits = (layout.bytes - layout.low_bytes) * 8;
	size_t word_start = 0;
	uint64_t zeros = ~load_le64(highs); /* of that word, which have not been passed */
	uint32_t passed = 0;
	size_t bit = 0;

	for (size_t i = 0; i < count; i++)
	{
		uint32_t high = values[i] >> layout.low_bits;
		uint32_t low = values[i] - (high << layout.low_bits);

		for (int left; passed + (left = __builtin_popcountll(zeros)) < high; passed += left)
		{
			if ((word_start += 64) >= high_bits)
				return false;
			zeros = ~load_le64(highs + word_start / 8);
		}
		for (; passed < high; passed++, zeros &= zeros - 1)
			bit = word_start + __builtin_ctzll(zeros) + 1;
		for (; bit < high_bits && bit - high < layout.count && (highs[bit / 8] >> bit % 8 & 1);
		     bit++)
		{
			uint64_t member = bits_unpack(body, (bit - high) * layout.low_bits, layout.low_bits);

			hits[i] += member == low;
			if (member >= low)
				break;
		}
	}
	return true;
}

bool
intset_probe(const uint8_t *in, size_t length, uint32_t limit, const uint32_t *values, size_t count,
             uint32_t *hits)
{
	Layout layout;

	if (length == 0)
		return true;
	if (!read_layout(&in, length, limit, &layout))
		return false;
	if (!layout.is_bitmap)
		return probe_elias_fano(in, layout, values, count, hits);
	for (size_t i = 0; i < count; i++)
		hits[i] += in[values[i] / 8] >> values[i] % 8 & 1;
	return true;
}
