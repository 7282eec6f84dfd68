/*
 * pfor.h
 *	  Patched frame-of-reference coding of up to 128 integers.
 *
 * A byte has the width, and its top bit says that a count of exceptions follows. Then come the
 * low bits of every value, and for each value that has more, its index and the rest as a varint.
 */
#ifndef SIEVE_KERNEL_PFOR_H
#define SIEVE_KERNEL_PFOR_H

#include <stddef.h>
#include <stdint.h>

#define PFOR_MAX_COUNT 128

/* Both directions work a word at a time, so buffers need this much room past the end. */
#define PFOR_PADDING 8

#define PFOR_MAX_BYTES(count) (1 + 4 * (size_t) (count))

/* Both return the end of the bytes; pfor_decode() returns NULL if they are not valid. */
extern uint8_t *pfor_encode(const uint32_t *values, int count, uint8_t *out);
extern const uint8_t *pfor_decode(const uint8_t *in, const uint8_t *end, int count,
                                  uint32_t *values);

#endif
