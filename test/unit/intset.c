/*
 * intset.c
 *	  Sets read back as they were written, and damaged ones stay in bounds.
 */
#include "kernel/intset.h"

#include "unit.h"

#define MAX_LIMIT 5000
#define WORDS ((MAX_LIMIT + 63) / 64)

static bool
try_one(bool damaged)
{
	static uint32_t values[MAX_LIMIT];
	uint32_t limit = 1 + random_below(random_below(2) ? MAX_LIMIT : 130);
	uint32_t sparseness = 1U << random_below(12);
	uint64_t expected[WORDS] = {0};
	uint64_t decoded[WORDS] = {0};
	uint8_t *encoded = calloc(intset_max_bytes(limit), 1);
	uint32_t count = 0;
	uint8_t *stored;
	size_t length;
	bool valid;

	for (uint32_t value = 0; value < limit; value++)
		if (random_below(sparseness) == 0)
		{
			values[count++] = value;
			expected[value / 64] |= UINT64_C(1) << value % 64;
		}
	length = intset_encode(values, count, limit, encoded);
	memset(encoded + length, 0xFF, INTSET_PADDING);
	if (damaged)
		encoded[random_below(length)] ^= 1 + random_below(255);
	stored = tight_copy(encoded, length + INTSET_PADDING);
	valid = intset_decode(stored, length, limit, decoded);
	free(stored);
	free(encoded);

	EXPECT(damaged || (valid && memcmp(expected, decoded, sizeof(expected)) == 0));
	for (uint32_t value = limit; value < WORDS * 64; value++)
		EXPECT((decoded[value / 64] >> value % 64 & 1) == 0);
	return true;
}

static bool
sets_read_back(void)
{
	for (int round = 0; round < 10000; round++)
		EXPECT(try_one(false));
	return true;
}

static bool
damage_gives_no_member_past_the_limit(void)
{
	for (int round = 0; round < 10000; round++)
		EXPECT(try_one(true));
	return true;
}

int
main(void)
{
	RUN(sets_read_back);
	RUN(damage_gives_no_member_past_the_limit);
	return unit_finish();
}
