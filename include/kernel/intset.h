/*
 * intset.h
 *	  Compressed sets of integers below a known limit.
 *
 * A set is its size as a varint, then a bitmap or an Elias-Fano list; size and limit say which.
 * The empty set takes no bytes.
 */
#ifndef SIEVE_KERNEL_INTSET_H
#define SIEVE_KERNEL_INTSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Both directions work a word at a time, so buffers need this much room past the set's end. */
#define INTSET_PADDING 8

/* The most that a set can take, padding included. */
extern size_t intset_max_bytes(uint32_t limit);

/* values ascend strictly. Returns the bytes used. */
extern size_t intset_encode(const uint32_t *values, uint32_t count, uint32_t limit, uint8_t *out);

/* Adds the members to a bitmap of (limit + 63) / 64 words. False if the bytes are not a set. */
extern bool intset_decode(const uint8_t *in, size_t length, uint32_t limit, uint64_t *bitmap);

/*
 * Lists the members, given room for limit of them or for one to each bit of the set. Returns how
 * many there are, or -1 if it is not a set.
 */
extern int64_t intset_list(const uint8_t *in, size_t length, uint32_t limit, uint32_t *values);

/*
 * Adds one to the hits of each of some ascending values that is a member, without decoding the
 * others. False if the bytes are not a set.
 */
extern bool intset_probe(const uint8_t *in, size_t length, uint32_t limit, const uint32_t *values,
                         size_t count, uint32_t *hits);

#endif
