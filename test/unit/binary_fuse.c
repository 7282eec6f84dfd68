/*
 * binary_fuse.c
 *	  Construction always ends, loses no key, and lets one other key in 256 through.
 */
#include "kernel/binary_fuse.h"

#include "unit.h"

#define TOO_MANY_ATTEMPTS 30

typedef struct Filter
{
	FuseParameters parameters;
	uint8_t *slots;
	unsigned attempts;
} Filter;

static Filter
build(const uint64_t *keys, size_t count)
{
	uint64_t *copy = tight_copy(keys, count * sizeof(uint64_t));
	Filter filter = {.slots = NULL};
	bool built = false;

	while (!built && filter.attempts < TOO_MANY_ATTEMPTS)
	{
		void *scratch;

		filter.parameters = fuse_parameters(count, filter.attempts++);
		free(filter.slots);
		filter.slots = malloc(fuse_slots(filter.parameters));
		scratch = malloc(fuse_scratch_bytes(filter.parameters));
		built = fuse_build(copy, &count, filter.parameters, filter.slots, scratch);
		free(scratch);
	}
	free(copy);
	return filter;
}

static bool
passes(Filter filter, uint64_t key)
{
	FuseProbe probe = fuse_probe(filter.parameters, key);

	return (filter.slots[probe.slots[0]] ^ filter.slots[probe.slots[1]] ^
	        filter.slots[probe.slots[2]]) == probe.fingerprint;
}

/* The attempts that it took, or 0 if it failed or lost a key. */
static unsigned
attempts_to_hold(const uint64_t *keys, size_t count)
{
	Filter filter = build(keys, count);
	bool whole = filter.attempts < TOO_MANY_ATTEMPTS;

	for (size_t i = 0; i < count && whole; i++)
		whole = passes(filter, keys[i]);
	free(filter.slots);
	return whole ? filter.attempts : 0;
}

static uint64_t keys[1000000];

static bool
every_small_size_is_held(void)
{
	for (size_t count = 0; count <= 3000; count++)
	{
		keys[count] = random_bits();
		EXPECT(attempts_to_hold(keys, count) > 0);
	}
	return true;
}

static bool
duplicates_are_held(void)
{
	for (size_t distinct = 1; distinct <= 1000; distinct *= 10)
	{
		for (size_t i = 0; i < 2000; i++)
			keys[i] = i % distinct;
		EXPECT(attempts_to_hold(keys, 2000) > 0);
	}
	return true;
}

/* Looks for a second key that has the first one's slots at the first attempt. */
static bool
an_unlucky_shape_is_retried(void)
{
	FuseParameters parameters = fuse_parameters(2, 0);
	FuseProbe first = fuse_probe(parameters, keys[0] = 0);
	FuseProbe second;

	keys[1] = 0;
	do
		second = fuse_probe(parameters, ++keys[1]);
	while (memcmp(first.slots, second.slots, sizeof(first.slots)) != 0);
	EXPECT(attempts_to_hold(keys, 2) > 1);
	return true;
}

static bool
one_in_256_passes_among_few_keys_or_a_million(void)
{
	for (size_t i = 0; i < 1000000; i++)
		keys[i] = i;
	EXPECT(attempts_to_hold(keys, 1000000) > 0);
	for (size_t count = 1; count <= 1000000; count *= 100)
	{
		Filter filter = build(keys, count);
		int passed = 0;

		for (uint64_t other = 1000000; other < 2024000; other++)
			passed += passes(filter, other);
		free(filter.slots);
		printf("# %zu keys: %.3f%% pass, %.1f bits a key\n", count, passed / 10240.0,
		       8.0 * (double) fuse_slots(filter.parameters) / (double) count);
		EXPECT(passed > 3700 && passed < 4300);
	}
	return true;
}

static bool
both_paths_sift_alike(void)
{
	for (int round = 0; round < 2000; round++)
	{
		uint8_t bytes[3][128];
		const uint8_t *const runs[] = {bytes[0], bytes[1], bytes[2]};
		uint8_t fingerprint = (uint8_t) (random_bits() & 0x81);
		uint64_t before[2] = {random_bits(), random_bits()};
		uint64_t chosen[2] = {before[0], before[1]};
		uint64_t portable[2] = {before[0], before[1]};

		for (size_t i = 0; i < sizeof(bytes); i++)
			bytes[i / 128][i % 128] = (uint8_t) (random_bits() & 0x81);
		fuse_sift(runs, fingerprint, chosen, 2);
		fuse_sift_portable(runs, fingerprint, portable, 2);
		EXPECT(memcmp(chosen, portable, sizeof(chosen)) == 0);
		for (int i = 0; i < 128; i++)
			EXPECT((chosen[i / 64] >> i % 64 & 1) ==
			       ((before[i / 64] >> i % 64 & 1) &&
			        (bytes[0][i] ^ bytes[1][i] ^ bytes[2][i]) == fingerprint));
	}
	return true;
}

int
main(void)
{
	RUN(every_small_size_is_held);
	RUN(duplicates_are_held);
	RUN(an_unlucky_shape_is_retried);
	RUN(one_in_256_passes_among_few_keys_or_a_million);
	RUN(both_paths_sift_alike);
	return unit_finish();
}
