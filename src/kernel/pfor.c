/*
 * pfor.c
 *	  Packs and unpacks arrays of integers, in the width that takes the fewest bytes.
 */
#include "kernel/pfor.h"

#include "kernel/bytes.h"
#include "kernel/simd.h"

#ifdef SIMD_HAS_AVX2_CODE
#include <immintrin.h>
#elif defined(SIMD_HAS_NEON_CODE)
#include <arm_neon.h>
#endif

#define HAS_EXCEPTIONS 0x80

/* Up to this width, a value lies in four bytes, and the sum of a block's in 31 bits. */
#define MAX_SIMD_WIDTH 23

typedef struct Frame
{
	int width;
	int exceptions;
	int high_width;
} Frame;

/* After the first byte. */
static inline int
frame_bytes(Frame frame, int count)
{
	return (count * frame.width + 7) / 8 +
	       (frame.exceptions > 0
	            ? 2 + frame.exceptions + (frame.exceptions * frame.high_width + 7) / 8
	            : 0);
}

/* An exception is slow to decode, so it has to save half a byte more than it takes. */
static Frame
choose_frame(const uint32_t *values, int count)
{
	uint8_t by_width[33] = {0};
	uint32_t all = 0;
	Frame best;

	for (int i = 0; i < count; i++)
		all |= values[i];
	best = (Frame){bit_width(all), 0, 0};
	for (int i = 0; i < count && all != 0; i++)
		by_width[bit_width(values[i])]++;
	for (Frame frame = best; frame.width > 0 && frame.exceptions < count / 2;)
	{
		frame = (Frame){frame.width - 1, frame.exceptions + by_width[frame.width],
		                frame.high_width + 1};
		if (frame_bytes(frame, count) + frame.exceptions / 2 <
		    frame_bytes(best, count) + best.exceptions / 2)
			best = frame;
	}
	return best;
}

uint8_t *
pfor_encode(const uint32_t *values, int count, uint8_t *out)
{
	uint32_t highs[PFOR_MAX_COUNT];
	int found = 0;
	Frame frame;

	if (count < PFOR_MIN_COUNT)
	{
		for (int i = 0; i < count; i++)
			out = varint_put(out, values[i]);
		return out;
	}
	frame = choose_frame(values, count);
	*out++ = (uint8_t) (frame.width | (frame.exceptions > 0 ? HAS_EXCEPTIONS : 0));
	if (frame.exceptions == 0)
		return bits_pack(values, (size_t) count, frame.width, out);
	*out++ = (uint8_t) frame.exceptions;
	*out++ = (uint8_t) frame.high_width;
	out = bits_pack(values, (size_t) count, frame.width, out);
	for (int i = 0; i < count; i++)
	{
		out[found] = (uint8_t) i;
		highs[found] = values[i] >> frame.width;
		found += highs[found] != 0;
	}
	return bits_pack(highs, (size_t) found, frame.high_width, out + found);
}

#ifdef SIMD_HAS_AVX2_CODE
/* Each half of the vector loads the bytes of four values, and spreads them over its lanes. */
SIMD_AVX2 static void
unpack_avx2(const uint8_t *in, int eights, int width, uint32_t added, uint32_t *values)
{
	int skipped = 4 * width / 8 * 8;
	__m256i bits = _mm256_sub_epi32(
		_mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(width)),
		_mm256_setr_epi32(0, 0, 0, 0, skipped, skipped, skipped, skipped));
	__m256i bytes =
		_mm256_add_epi32(_mm256_mullo_epi32(_mm256_srli_epi32(bits, 3), _mm256_set1_epi8(1)),
	                     _mm256_set1_epi32(0x03020100));
	__m256i shifts = _mm256_and_si256(bits, _mm256_set1_epi32(7));
	__m256i mask = _mm256_set1_epi32((1 << width) - 1);

	for (; eights > 0; eights--, in += width, values += 8)
	{
		__m256i packed =
			_mm256_loadu2_m128i((const __m128i *) (in + skipped / 8), (const __m128i *) in);
		__m256i shifted = _mm256_srlv_epi32(_mm256_shuffle_epi8(packed, bytes), shifts);

		_mm256_storeu_si256((__m256i *) values, _mm256_add_epi32(_mm256_and_si256(shifted, mask),
		                                                         _mm256_set1_epi32((int) added)));
	}
}

/* Returns how many it did: it stops at gaps that could overflow. */
SIMD_AVX2 static int
close_gaps_avx2(uint32_t *values, int count, uint32_t first)
{
	__m256i before = _mm256_set1_epi32((int) (first - 1));
	int done = 0;

	for (; done + 8 <= count; done += 8)
	{
		__m256i sums = _mm256_loadu_si256((const __m256i *) (values + done));
		__m256i lower;

		if (!_mm256_testz_si256(sums, _mm256_set1_epi32((int) (~0U << MAX_SIMD_WIDTH))))
			break;
		sums = _mm256_add_epi32(sums, _mm256_set1_epi32(1));
		sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 4));
		sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
		lower = _mm256_shuffle_epi32(sums, 0xFF);
		sums = _mm256_add_epi32(sums, _mm256_permute2x128_si256(lower, lower, 0x08));
		_mm256_storeu_si256((__m256i *) (values + done), _mm256_add_epi32(sums, before));
		before = _mm256_add_epi32(before, _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
	}
	return done;
}
#elif defined(SIMD_HAS_NEON_CODE)
/* As with AVX2, in two vectors. The compiler's own have no shuffle that both GCC and Clang know. */
static void
unpack_neon(const uint8_t *in, int eights, int width, uint32_t added, uint32_t *values)
{
	int skipped = 4 * width / 8;
	uint32x4_t bits[2] = {(uint32x4_t){0, 1, 2, 3} * (uint32_t) width,
	                      (uint32x4_t){4, 5, 6, 7} * (uint32_t) width - (uint32_t) skipped * 8};

	for (; eights > 0; eights--, in += width)
		for (int half = 0; half < 2; half++, values += 4)
		{
			uint8x16_t bytes = (uint8x16_t) ((bits[half] >> 3) * 0x01010101 + 0x03020100);
			uint32x4_t words = (uint32x4_t) vqtbl1q_u8(vld1q_u8(in + half * skipped), bytes);

			vst1q_u32(values, (words >> (bits[half] & 7) & ((1U << width) - 1)) + added);
		}
}

static int
close_gaps_neon(uint32_t *values, int count, uint32_t first)
{
	uint32x4_t zeros = {0};
	uint32_t before = first - 1;
	int done = 0;

	for (; done + 4 <= count; done += 4)
	{
		uint32x4_t sums = vld1q_u32(values + done);

		if (vmaxvq_u32(sums) >> MAX_SIMD_WIDTH != 0)
			break;
		sums += 1;
		sums += vextq_u32(zeros, sums, 3);
		sums += vextq_u32(zeros, sums, 2) + before;
		vst1q_u32(values + done, sums);
		before = sums[3];
	}
	return done;
}
#endif

/* With a constant width, eight values are eight constant shifts. */
static inline __attribute__((always_inline)) void
unpack_eights(const uint8_t *in, int eights, int width, uint32_t added, uint32_t *values)
{
	for (; eights > 0; eights--, in += width, values += 8)
	{
		uint64_t word = load_le64(in);

#pragma GCC unroll 8
		for (int i = 0; i < 8; i++)
			values[i] = added + (width <= 8 ? (uint32_t) (word >> i * width) & ((1U << width) - 1)
			                                : bits_unpack(in, (uint64_t) i * width, width));
	}
}

#define UNPACK_CASE(width) \
	case width: \
		unpack_eights(in, count / 8, width, added, values); \
		break

static void
unpack(const uint8_t *in, int count, int width, uint32_t added, uint32_t *values)
{
	for (int i = count - count % 8; i < count; i++)
		values[i] = added + bits_unpack(in, (size_t) i * width, width);
#ifdef SIMD_HAS_AVX2_CODE
	if (count >= 8 && width <= MAX_SIMD_WIDTH && simd_use_avx2())
	{
		unpack_avx2(in, count / 8, width, added, values);
		return;
	}
#elif defined(SIMD_HAS_NEON_CODE)
	if (width <= MAX_SIMD_WIDTH)
	{
		unpack_neon(in, count / 8, width, added, values);
		return;
	}
#endif
	switch (width)
	{
		UNPACK_CASE(0);
		UNPACK_CASE(1);
		UNPACK_CASE(2);
		UNPACK_CASE(3);
		UNPACK_CASE(4);
		UNPACK_CASE(5);
		UNPACK_CASE(6);
		UNPACK_CASE(7);
		UNPACK_CASE(8);
		default:
			unpack_eights(in, count / 8, width, added, values);
	}
}

uint64_t
pfor_close_gaps(uint32_t *values, int count, uint32_t first)
{
	uint64_t next;
	int done = 0;

#ifdef SIMD_HAS_AVX2_CODE
	if (count >= 8 && first <= INT32_MAX && simd_use_avx2())
		done = close_gaps_avx2(values, count, first);
#elif defined(SIMD_HAS_NEON_CODE)
	if (first <= INT32_MAX)
		done = close_gaps_neon(values, count, first);
#endif
	for (next = done > 0 ? (uint64_t) values[done - 1] + 1 : first; done < count; done++, next++)
		values[done] = (uint32_t) (next += values[done]);
	return next;
}

static const uint8_t *
decode_varints(const uint8_t *in, const uint8_t *end, int count, uint32_t added, uint32_t *values)
{
	for (int i = 0; i < count; i++)
	{
		uint64_t value;

		if (!varint_get(&in, end, &value))
			return NULL;
		values[i] = added + (uint32_t) value;
	}
	return in;
}

/* False unless it is valid, and all there. */
static inline bool
read_frame(const uint8_t *in, const uint8_t *end, int count, Frame *frame)
{
	if (in >= end)
		return false;
	*frame = (Frame){*in & ~HAS_EXCEPTIONS, 0, 0};
	if (*in & HAS_EXCEPTIONS)
	{
		if (end - in < 3 || in[1] == 0 || in[2] == 0)
			return false;
		frame->exceptions = in[1];
		frame->high_width = in[2];
	}
	return frame->width + frame->high_width <= 32 && frame_bytes(*frame, count) < end - in;
}

const uint8_t *
pfor_decode(const uint8_t *in, const uint8_t *end, int count, uint32_t added, uint32_t *values)
{
	const uint8_t *lows;
	const uint8_t *indexes;
	Frame frame;

	if (count < PFOR_MIN_COUNT)
		return decode_varints(in, end, count, added, values);
	if (!read_frame(in, end, count, &frame))
		return NULL;
	lows = in + (frame.exceptions > 0 ? 3 : 1);
	indexes = lows + (count * frame.width + 7) / 8;
	unpack(lows, count, frame.width, added, values);
	for (int i = 0; i < frame.exceptions; i++)
	{
		if (indexes[i] >= count)
			return NULL;
		values[indexes[i]] += bits_unpack(indexes + frame.exceptions,
		                                  (uint64_t) i * frame.high_width, frame.high_width)
		                      << frame.width;
	}
	return in + 1 + frame_bytes(frame, count);
}

const uint8_t *
pfor_skip(const uint8_t *in, const uint8_t *end, int count)
{
	uint32_t values[PFOR_MIN_COUNT];
	Frame frame;

	if (count < PFOR_MIN_COUNT)
		return decode_varints(in, end, count, 0, values);
	return read_frame(in, end, count, &frame) ? in + 1 + frame_bytes(frame, count) : NULL;
}
