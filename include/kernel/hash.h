/*
 * hash.h
 *	  xxHash, compiled in. XXH3's results have been fixed since 0.8.0, so they can be stored.
 */
#ifndef SIEVE_KERNEL_HASH_H
#define SIEVE_KERNEL_HASH_H

#define XXH_INLINE_ALL
#include <xxhash.h>

#if XXH_VERSION_NUMBER < 800
#error "Sieve needs xxHash 0.8.0 or later"
#endif

#endif
