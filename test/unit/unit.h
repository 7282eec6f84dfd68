/*
 * unit.h
 *	  TAP output and seeded randomness for the kernels' tests.
 */
#ifndef SIEVE_TEST_UNIT_H
#define SIEVE_TEST_UNIT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int unit_tests;
static int unit_failures;
static uint64_t unit_seed = 88172645463325252U;

/* Inside a test, which is a function that returns true if it passes. */
#define EXPECT(condition) \
	do \
	{ \
		if (!(condition)) \
		{ \
			printf("# %s:%d: %s\n", __FILE__, __LINE__, #condition); \
			return false; \
		} \
	} while (0)

#define RUN(test) unit_report(test(), #test)

static inline void
unit_report(bool passed, const char *name)
{
	unit_failures += !passed;
	printf("%s %d - %s\n", passed ? "ok" : "not ok", ++unit_tests, name);
}

static inline int
unit_finish(void)
{
	printf("1..%d\n", unit_tests);
	return unit_failures > 0;
}

static inline uint64_t
random_bits(void)
{
	unit_seed ^= unit_seed << 13;
	unit_seed ^= unit_seed >> 7;
	unit_seed ^= unit_seed << 17;
	return unit_seed;
}

static inline uint32_t
random_below(uint32_t limit)
{
	return (uint32_t) ((random_bits() >> 32) * limit >> 32);
}

/* A copy with no byte to spare, so that the sanitizer sees any read past its end. */
static inline void *
tight_copy(const void *bytes, size_t length)
{
	return memcpy(malloc(length + (length == 0)), bytes, length);
}

#endif
