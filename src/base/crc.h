/* zip's CRC-32. ISA-L takes a quarter of libdeflate's time where there is AVX-512. */
#ifndef PSIM_BASE_CRC_H
#define PSIM_BASE_CRC_H

#include <stddef.h>
#include <stdint.h>

#ifdef HAVE_ISAL
#include <isa-l/crc.h>
#else
#include <libdeflate.h>
#endif

/* @crc is that of the bytes so far, and 0 at the start. */
static inline uint32_t psim_crc32(uint32_t crc, const void *bytes, size_t size)
{
#ifdef HAVE_ISAL
	return crc32_gzip_refl(crc, bytes, size);
#else
	return libdeflate_crc32(crc, bytes, size);
#endif
}

#endif
