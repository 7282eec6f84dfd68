/*
 * pfor.h
 *	  Patched frame-of-reference coding of up to 128 integers.
 *
 * A byte has the width. If its top bit is set, two more have the number of values that need more
 * bits, and how many more. Then come the low bits of every value, the index of each exception, and
 * their high bits. Fewer than PFOR_MIN_COUNT values are just varints.
 */
#ifndef SIEVE_KERNEL_PFOR_H
#define SIEVE_KERNEL_PFOR_H

#include <stddef.h>
#include <stdint.h>

#define PFOR_MIN_COUNT 4
#define PFOR_MAX_COUNT 128

/* Both directions work on many bytes at a time, so buffers need this much room past the end. */
#define PFOR_PADDING 16

#define PFOR_MAX_BYTES(count) (PFOR_MIN_COUNT + 4 * (size_t) (count))

/* Each returns the end of the bytes, and the last two NULL if those are not valid. */
extern uint8_t *pfor_encode(const uint32_t *values, int count, uint8_t *out);
extern const uint8_t *pfor_decode(const uint8_t *in, const uint8_t *end, int count, uint32_t added,
                                  uint32_t *values);
extern const uint8_t *pfor_skip(const uint8_t *in, const uint8_t *end, int count);

/*
 * Turns gaps into the ascending numbers that they lie between, from the first one allowed. Returns
 * the number after the last, which tells whether they all fit.
 */
extern uint64_t pfor_close_gaps(uint32_t *values, int count, uint32_t first);

#endif
