/*
 * intset.c
 *	  Sets read back as they were written, and damaged ones stay in bounds.
 */
#include "kernel/intset.h"
#include "kernel/bitmap.h"

#include "unit.h"

#define MAX_LIMIT 5000
#define WORDS ((MAX_LIMIT + 63) / 64)

/* Against the members that are expected, or NULL if the set is damaged. */
static bool
lists_and_probes(const uint8_t *stored, size_t length, uint32_t limit, const uint64_t *expected)
{
	static uint32_t hits[MAX_LIMIT];
	uint32_t *values = malloc(limit * sizeof(uint32_t));
	uint32_t sparseness = 1U << random_below(10);
	int64_t listed = intset_list(stored, length, limit, values);
	int64_t members = 0;
	size_t count = 0;
	bool agrees = true;

	for (uint32_t value = 0; expected != NULL && value < limit; value++)
		if (bitmap_has(expected, value))
			agrees &= members < listed && values[members++] == value;
	for (uint32_t value = 0; value < limit; value++)
		if (random_below(sparseness) == 0)
			values[count++] = value;
	memset(hits, 0, sizeof(hits));
	agrees &= intset_probe(stored, length, limit, values, count, hits) && members == listed;
	for (size_t i = 0; expected != NULL && i < count; i++)
		agrees &= hits[i] == bitmap_has(expected, values[i]);
	free(values);
	return agrees || expected == NULL;
}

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
	valid = lists_and_probes(stored, length, limit, damaged ? NULL : expected) &&
	        intset_decode(stored, length, limit, decoded);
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
