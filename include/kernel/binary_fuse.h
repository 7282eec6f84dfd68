/*
 * binary_fuse.h
 *	  Binary fuse filters with 8-bit fingerprints (Graf and Lemire, 2022).
 *
 * A key has a slot in each of three consecutive segments, and their bytes XOR to its fingerprint.
 * Any other key passes one time in 256. Filters with equal parameters share their slots, so
 * many can be probed at once if their bytes are stored slot by slot.
 */
#ifndef SIEVE_KERNEL_BINARY_FUSE_H
#define SIEVE_KERNEL_BINARY_FUSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FUSE_MAX_SEGMENT_BITS 18

typedef struct FuseParameters
{
	uint32_t starts; /* the segments in which a key's first slot can be; there are two more */
	uint16_t segment_bits;
	uint16_t seed;
} FuseParameters;

typedef struct FuseProbe
{
	uint32_t slots[3];
	uint8_t fingerprint;
} FuseProbe;

static inline size_t
fuse_slots(FuseParameters parameters)
{
	return ((size_t) parameters.starts + 2) << parameters.segment_bits;
}

/*
 * The parameters for for that many keys, from attempt 0 on. Sizes come in classes, and a retry
 * takes the next class before it takes another seed, so that many filters have the same ones.
 */
extern FuseParameters fuse_parameters(size_t keys, unsigned attempt);

extern size_t fuse_scratch_bytes(FuseParameters parameters);

/*
 * Fills the slots, or returns false if another attempt is needed. A failure may reorder the keys
 * and drop duplicates, after which each attempt is more likely to succeed than the last.
 */
extern bool fuse_build(uint64_t *keys, size_t *count, FuseParameters parameters, uint8_t *slots,
                       void *scratch);

extern FuseProbe fuse_probe(FuseParameters parameters, uint64_t key);

/*
 * Clears bit i of rows wherever the three runs' bytes i do not XOR to the fingerprint. There are
 * 64 bytes in each run for each word.
 */
extern void fuse_sift(const uint8_t *const runs[3], uint8_t fingerprint, uint64_t *rows,
                      size_t words);
extern void fuse_sift_portable(const uint8_t *const runs[3], uint8_t fingerprint, uint64_t *rows,
                               size_t words);

#endif
