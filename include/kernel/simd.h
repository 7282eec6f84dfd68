/*
 * simd.h
 *	  The compiler's vectors, which become NEON or SSE2, and the run-time choice of AVX2.
 */
#ifndef SIEVE_KERNEL_SIMD_H
#define SIEVE_KERNEL_SIMD_H

#include "kernel/bytes.h"

#if defined(__x86_64__) && defined(__GNUC__)
#define SIMD_HAS_AVX2_CODE 1
#define SIMD_AVX2 __attribute__((target("avx2")))
#elif defined(__AARCH64EL__) && defined(__ARM_NEON)
#define SIMD_HAS_NEON_CODE 1
#endif

#define BYTE_LANES 16

typedef uint8_t ByteLanes __attribute__((vector_size(BYTE_LANES)));

static inline ByteLanes
lanes_load(const void *bytes)
{
	ByteLanes lanes;

	memcpy(&lanes, bytes, sizeof(lanes));
	return lanes;
}

/* A bit for each lane of a comparison's result. */
static inline uint32_t
lanes_to_bits(ByteLanes result)
{
	uint32_t bits = 0;

	result &= 1;

	/* The product has the low bit of each byte in its top byte. */
	for (size_t half = 0; half < BYTE_LANES; half += 8)
		bits |=
			(uint32_t) (load_le64((const char *) &result + half) * UINT64_C(0x0102040810204080) >>
		                56)
			<< half;
	return bits;
}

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
#ifdef SIMD_HAS_NEON_CODE
	return "neon";
#else
	return simd_use_avx2() ? "avx2" : "portable";
#endif
}

#endif
