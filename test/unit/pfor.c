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
	end = pfor_decode(stored, stored + length, count, decoded);
	whole = end == stored + length;
	EXPECT(end == NULL || end <= stored + length);
	free(stored);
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

int
main(void)
{
	RUN(blocks_read_back);
	RUN(damaged_blocks_stay_in_bounds);
	return unit_finish();
}
