/*
 * han_variants.h
 *	  Simplified and traditional Han characters that stand for each other.
 */
#ifndef SIEVE_TEXT_HAN_VARIANTS_H
#define SIEVE_TEXT_HAN_VARIANTS_H

/* Pairs of a character and a counterpart, sorted. */
extern const uint16 han_variants[];
extern const size_t han_variant_count;

#endif
