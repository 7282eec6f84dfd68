/*
 * pfor.c
 *	  Picks the width that takes the fewest bytes, and packs or unpacks the values.
 */
#include "kernel/pfor.h"

#include "kernel/bytes.h"

#define HAS_EXCEPTIONS 0x80

static int
choose_width(const uint32_t *values, int count, int *exceptions)
{
	int by_width[33] = {0};
	uint32_t all = 0;
	int widest;
	int best;
	int best_bytes;

	for (int i = 0; i < count; i++)
	{
		by_width[bit_width(values[i])]++;
		all |= values[i];
	}
	best = widest = bit_width(all);
	best_bytes = (count * best + 7) / 8;
	*exceptions = 0;
	for (int width = widest - 1, wider = 0; width >= 0 && count > 2; width--)
	{
		int bytes;

		wider += by_width[width + 1];
		bytes = 1 + (count * width + 7) / 8 + wider * (1 + (widest - width + 6) / 7);
		if (bytes < best_bytes)
		{
			best = width;
			best_bytes = bytes;
			*exceptions = wider;
		}
	}
	return best;
}

uint8_t *
pfor_encode(const uint32_t *values, int count, uint8_t *out)
{
	int exceptions;
	int width = choose_width(values, count, &exceptions);

	*out++ = (uint8_t) (width | (exceptions > 0 ? HAS_EXCEPTIONS : 0));
	if (exceptions > 0)
		*out++ = (uint8_t) exceptions;
	out = bits_pack(values, (size_t) count, width, out);
	for (int i = 0; exceptions > 0 && i < count; i++)
		if (values[i] >> width != 0)
		{
			*out++ = (uint8_t) i;
			out = varint_put(out, values[i] >> width);
		}
	return out;
}

/* With a constant width, eight values are eight constant shifts. */
static inline __attribute__((always_inline)) void
unpack_eights(const uint8_t *in, int eights, int width, uint32_t *values)
{
	for (; eights > 0; eights--, in += width, values += 8)
	{
		uint64_t word = load_le64(in);

#pragma GCC unroll 8
		for (int i = 0; i < 8; i++)
			values[i] = width <= 8 ? (uint32_t) (word >> i * width) & ((1U << width) - 1)
			                       : bits_unpack(in, (uint64_t) i * width, width);
	}
}

#define UNPACK_CASE(width) \
	case width: \
		unpack_eights(in, count / 8, width, values); \
		break

static void
unpack(const uint8_t *in, int count, int width, uint32_t *values)
{
	switch (width)
	{
		case 0:
			memset(values, 0, (size_t) count * sizeof(uint32_t));
			return;
			UNPACK_CASE(1);
			UNPACK_CASE(2);
			UNPACK_CASE(3);
			UNPACK_CASE(4);
			UNPACK_CASE(5);
			UNPACK_CASE(6);
			UNPACK_CASE(7);
			UNPACK_CASE(8);
		default:
			unpack_eights(in, count / 8, width, values);
	}
	for (int i = count - count % 8; i < count; i++)
		values[i] = bits_unpack(in, (size_t) i * width, width);
}

const uint8_t *
pfor_decode(const uint8_t *in, const uint8_t *end, int count, uint32_t *values)
{
	int exceptions = 0;
	int width;

	if (in >= end || ((*in & HAS_EXCEPTIONS) && end - in < 2))
		return NULL;
	width = *in & ~HAS_EXCEPTIONS;
	if (*in++ & HAS_EXCEPTIONS)
		exceptions = *in++;
	if (width > 32 || end - in < (count * width + 7) / 8)
		return NULL;
	unpack(in, count, width, values);
	for (in += (count * width + 7) / 8; exceptions > 0; exceptions--)
	{
		int index = in < end ? *in++ : count;
		uint64_t high;

		if (index >= count || !varint_get(&in, end, &high))
			return NULL;
		values[index] |= (uint32_t) (high << width);
	}
	return in;
}
