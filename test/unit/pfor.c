/*
 * pfor.c
 *	  Blocks read back as they were written, and damaged ones stay in bounds.
 */
#include "kernel/pfor.h"

#include "unit.h"

static bool
try_one(bool damaged)
{
	int count = 1 + (int) random_below(PFOR_MAX_COUNT);
	int usual = (int) random_below(33);
	uint32_t added = random_below(2);
	uint32_t rarity = 1 + random_below(40);
	uint8_t encoded[PFOR_MAX_BYTES(PFOR_MAX_COUNT) + PFOR_PADDING] = {0};
	uint32_t values[PFOR_MAX_COUNT];
	uint32_t decoded[PFOR_MAX_COUNT];
	const uint8_t *end;
	uint8_t *stored;
	size_t length;
	bool whole;

	for (int i = 0; i < count; i++)
		values[i] = (uint32_t) (random_bits() >> 32 >>
		                        (32 - (random_below(rarity) ? usual : (int) random_below(33))));
	length = pfor_encode(values, count, encoded) - encoded;
	EXPECT(length <= PFOR_MAX_BYTES(count));
	if (damaged)
		encoded[random_below(length < 3 ? length : 3)] = (uint8_t) random_bits();
	stored = tight_copy(encoded, length + PFOR_PADDING);
	end = pfor_decode(stored, stored + length, count, added, decoded);
	whole = end == stored + length;
	EXPECT(end == NULL || end <= stored + length);
	EXPECT(end == NULL || end == pfor_skip(stored, stored + length, count));
	free(stored);
	for (int i = 0; i < count; i++)
		values[i] += added;
	EXPECT(damaged || (whole && memcmp(values, decoded, count * sizeof(uint32_t)) == 0));
	return true;
}

static bool
blocks_read_back(void)
{
	for (int round = 0; round < 50000; round++)
		EXPECT(try_one(false));
	return true;
}

static bool
damaged_blocks_stay_in_bounds(void)
{
	for (int round = 0; round < 50000; round++)
		EXPECT(try_one(true));
	return true;
}

static bool
gaps_close_or_overflow(void)
{
	for (int round = 0; round < 50000; round++)
	{
		int count = 1 + (int) random_below(PFOR_MAX_COUNT);
		int width = (int) random_below(33);
		uint32_t first = (uint32_t) (random_bits() >> 32 >> random_below(33));
		uint32_t values[PFOR_MAX_COUNT];
		uint32_t expected[PFOR_MAX_COUNT];
		uint64_t next = first;

		for (int i = 0; i < count; i++)
		{
			values[i] = (uint32_t) (random_bits() >> 32 >> (32 - (random_below(50) ? width : 26)));
			expected[i] = (uint32_t) (next + values[i]);
			next += (uint64_t) values[i] + 1;
		}
		EXPECT(pfor_close_gaps(values, count, first) == next);
		EXPECT(memcmp(values, expected, count * sizeof(uint32_t)) == 0);
	}
	return true;
}

int
main(void)
{
	RUN(gaps_close_or_overflow);
	RUN(blocks_read_back);
	RUN(damaged_blocks_stay_in_bounds);
	return unit_finish();
}
