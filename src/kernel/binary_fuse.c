/*
 * binary_fuse.c
 *	  Builds a filter by peeling, and probes many filters side by side.
 *
 * A slot that only one key uses can be set last, to suit that key. Taking the key away may leave
 * more such slots; if that uses up all the keys, setting the slots in reverse satisfies them all.
 */
#include "kernel/binary_fuse.h"

#include <stdlib.h>

#include "kernel/bytes.h"
#include "kernel/simd.h"

#ifdef SIMD_HAS_AVX2_CODE
#include <immintrin.h>
#endif

#define CLASS_BITS 3 /* the significant bits of the number of starts */
#define ATTEMPTS_PER_SEED 3

typedef struct Cell
{
	uint64_t hashes; /* the XOR of those that use the slot */
	uint32_t count;
	uint32_t queued; /* not about this slot: the cells also hold the queue of slots to peel */
} Cell;

static uint32_t
round_up_to_class(uint64_t starts)
{
	int spare = bit_width(starts) > CLASS_BITS ? bit_width(starts) - CLASS_BITS : 0;

	return (uint32_t) (((starts - 1) >> spare) + 1) << spare;
}

/* The paper's formulas, in integers so that every machine gets the same parameters. */
FuseParameters
fuse_parameters(size_t keys, unsigned attempt)
{
	FuseParameters parameters = {.segment_bits = 2,
	                             .seed = (uint16_t) (attempt / ATTEMPTS_PER_SEED)};
	uint64_t permille = 875 + 10000 / (2 * bit_width(keys | 2) - 1);
	uint64_t segments;

	/* log to the base 3.33 of the keys, plus 2.25 */
	for (uint64_t reach = 247;
	     reach <= (uint64_t) keys * 100 && parameters.segment_bits < FUSE_MAX_SEGMENT_BITS;
	     reach = reach * 333 / 100)
		parameters.segment_bits++;
	segments = (keys * (permille > 1125 ? permille : 1125) / 1000 >> parameters.segment_bits) + 1;
	parameters.starts = round_up_to_class(segments > 3 ? segments - 2 : 1);
	for (unsigned i = 0; i < attempt % ATTEMPTS_PER_SEED + attempt / ATTEMPTS_PER_SEED / 2; i++)
		parameters.starts = round_up_to_class(parameters.starts + 1);
	return parameters;
}

/* A bijection, so distinct keys stay distinct under every seed. */
static inline uint64_t
mix(uint64_t key, uint16_t seed)
{
	key += seed * UINT64_C(0x9E3779B97F4A7C15);
	key = (key ^ key >> 32) * UINT64_C(0xD6E8FEB86659FD93);
	key = (key ^ key >> 32) * UINT64_C(0xD6E8FEB86659FD93);
	return key ^ key >> 32;
}

static inline FuseProbe
probe_of_hash(FuseParameters parameters, uint64_t hash)
{
	uint32_t length = UINT32_C(1) << parameters.segment_bits;
	uint32_t first =
		(uint32_t) ((hash >> 32) * ((uint64_t) parameters.starts << parameters.segment_bits) >> 32);

	return (FuseProbe){
		{first, (first + length) ^ ((uint32_t) (hash >> FUSE_MAX_SEGMENT_BITS) & (length - 1)),
	     (first + 2 * length) ^ ((uint32_t) hash & (length - 1))},
		(uint8_t) (hash * UINT64_C(0x9E3779B97F4A7C15) >> 56)};
}

FuseProbe
fuse_probe(FuseParameters parameters, uint64_t key)
{
	return probe_of_hash(parameters, mix(key, parameters.seed));
}

size_t
fuse_scratch_bytes(FuseParameters parameters)
{
	return (fuse_slots(parameters) + 1) * sizeof(Cell);
}

/* Leaves the peeled slots, in order, at the front of the queue, and returns how many there are. */
static size_t
peel(FuseParameters parameters, Cell *cells)
{
	size_t peeled = 0;
	size_t end = 0;

	for (size_t slot = 0; slot < fuse_slots(parameters); slot++)
	{
		cells[end].queued = (uint32_t) slot;
		end += cells[slot].count == 1;
	}
	for (size_t next = 0; next < end; next++)
	{
		uint32_t slot = cells[next].queued;
		uint64_t hash = cells[slot].hashes;
		FuseProbe probe;

		if (cells[slot].count != 1)
			continue;
		probe = probe_of_hash(parameters, hash);
		for (int i = 0; i < 3; i++)
		{
			Cell *cell = &cells[probe.slots[i]];

			cell->hashes ^= hash;
			cells[end].queued = probe.slots[i];
			end += --cell->count == 1;
		}
		cells[slot].hashes = hash;
		cells[peeled++].queued = slot;
	}
	return peeled;
}

static int
compare_keys(const void *a, const void *b)
{
	return (*(const uint64_t *) a > *(const uint64_t *) b) -
	       (*(const uint64_t *) a < *(const uint64_t *) b);
}

/* Equal keys use the same slots, so neither can ever be peeled. */
static void
drop_duplicates(uint64_t *keys, size_t *count)
{
	size_t kept = 0;

	qsort(keys, *count, sizeof(uint64_t), compare_keys);
	for (size_t i = 0; i < *count; i++)
		if (kept == 0 || keys[kept - 1] != keys[i])
			keys[kept++] = keys[i];
	*count = kept;
}

bool
fuse_build(uint64_t *keys, size_t *count, FuseParameters parameters, uint8_t *slots, void *scratch)
{
	Cell *cells = memset(scratch, 0, fuse_scratch_bytes(parameters));

	for (size_t key = 0; key < *count; key++)
	{
		uint64_t hash = mix(keys[key], parameters.seed);
		FuseProbe probe = probe_of_hash(parameters, hash);

		for (int i = 0; i < 3; i++)
		{
			cells[probe.slots[i]].hashes ^= hash;
			cells[probe.slots[i]].count++;
		}
	}
	if (peel(parameters, cells) < *count)
	{
		/* Sorting costs more than an attempt, so bad luck is ruled out first. */
		if (parameters.seed > 0)
			drop_duplicates(keys, count);
		return false;
	}
	memset(slots, 0, fuse_slots(parameters));
	for (size_t i = *count; i-- > 0;)
	{
		uint32_t slot = cells[i].queued;
		FuseProbe probe = probe_of_hash(parameters, cells[slot].hashes);

		slots[slot] = probe.fingerprint ^ slots[probe.slots[0]] ^ slots[probe.slots[1]] ^
		              slots[probe.slots[2]];
	}
	return true;
}

void
fuse_sift_portable(const uint8_t *const runs[3], uint8_t fingerprint, uint64_t *rows, size_t words)
{
	for (size_t at = 0; at < words * 64; at += BYTE_LANES)
	{
		ByteLanes sums =
			lanes_load(runs[0] + at) ^ lanes_load(runs[1] + at) ^ lanes_load(runs[2] + at);

		rows[at / 64] &= ~((uint64_t) lanes_to_bits((ByteLanes) (sums != fingerprint)) << at % 64);
	}
}

#ifdef SIMD_HAS_AVX2_CODE
SIMD_AVX2 static void
sift_avx2(const uint8_t *const runs[3], uint8_t fingerprint, uint64_t *rows, size_t words)
{
	__m256i wanted = _mm256_set1_epi8((char) fingerprint);

	for (size_t word = 0; word < words; word++)
	{
		uint64_t passed = 0;

		for (size_t half = 0; half < 64; half += 32)
		{
			__m256i bytes = _mm256_setzero_si256();

			for (int i = 0; i < 3; i++)
				bytes = _mm256_xor_si256(
					bytes, _mm256_loadu_si256((const __m256i *) (runs[i] + word * 64 + half)));
			passed |= (uint64_t) (uint32_t) _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, wanted))
			          << half;
		}
		rows[word] &= passed;
	}
}
#endif

void
fuse_sift(const uint8_t *const runs[3], uint8_t fingerprint, uint64_t *rows, size_t words)
{
#ifdef SIMD_HAS_AVX2_CODE
	if (simd_use_avx2())
	{
		sift_avx2(runs, fingerprint, rows, words);
		return;
	}
#endif
	fuse_sift_portable(runs, fingerprint, rows, words);
}
