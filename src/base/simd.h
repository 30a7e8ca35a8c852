/* Loops for AVX2. Each has a portable twin that gives the same result. */
#ifndef PSIM_BASE_SIMD_H
#define PSIM_BASE_SIMD_H

#include "base/base.h"

/* For a loop that must be compiled anew for each constant that it is given. */
#define PSIM_INLINE static inline __attribute__((always_inline))

/* Only tests set this, between runs, to hold the twins equal. */
extern gboolean psim_simd_is_off;

#ifdef __x86_64__
#include <immintrin.h>

#define PSIM_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))

static inline gboolean psim_has_avx2(void)
{
	return !psim_simd_is_off && __builtin_cpu_supports("avx2") &&
	       __builtin_cpu_supports("bmi2");
}

PSIM_AVX2 static inline __m256i psim_load256(const void *from)
{
	return _mm256_loadu_si256(from);
}

PSIM_AVX2 static inline void psim_store256(void *to, __m256i value)
{
	_mm256_storeu_si256(to, value);
}

PSIM_AVX2 static inline __m256i psim_in_both_halves(const uint8_t bytes[16])
{
	return _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)bytes));
}
#endif

#endif
