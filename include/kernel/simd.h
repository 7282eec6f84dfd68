/*
 * simd.h
 *	  The run-time choice between vector and portable code.
 */
#ifndef SIEVE_KERNEL_SIMD_H
#define SIEVE_KERNEL_SIMD_H

#include <stdbool.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define SIMD_HAS_AVX2_CODE 1
#define SIMD_AVX2 __attribute__((target("avx2")))
#endif

static inline bool
simd_use_avx2(void)
{
#ifdef SIMD_HAS_AVX2_CODE
	return __builtin_cpu_supports("avx2");
#else
	return false;
#endif
}

static inline const char *
simd_path_name(void)
{
	return simd_use_avx2() ? "avx2" : "portable";
}

#endif
