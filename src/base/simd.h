/* Loops for AVX2. Each has a portable twin that gives the same result. */
#ifndef PSIM_BASE_SIMD_H
#define PSIM_BASE_SIMD_H

#include "base/base.h"

#ifdef __x86_64__
#include <immintrin.h>

#define PSIM_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))

static inline gboolean psim_has_avx2(void)
{
	return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

/* For each byte, the places of its set bits, one to a byte from the lowest. */
const uint64_t *psim_bit_places(void);

PSIM_AVX2 static inline __m256i psim_load256(const void *from)
{
	return _mm256_loadu_si256(from);
}

PSIM_AVX2 static inline void psim_store256(void *to, __m256i value)
{
	_mm256_storeu_si256(to, value);
}

PSIM_AVX2 static inline __m256i psim_places256(const uint64_t *places)
{
	return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)places));
}
#endif

#endif
