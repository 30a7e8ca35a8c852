/*
 * libzip sums every byte that libsigrok unpacks with zlib's crc32(), which takes longer than the
 * unpacking. A program's definition comes before a library's, and this one gives the same sums
 * several times faster. It is left out of libpanelsim, so as not to change a host program's zlib.
 */
#include <libdeflate.h>

__attribute__((visibility("default"))) unsigned long
crc32(unsigned long crc, const unsigned char *bytes, unsigned int size);

unsigned long crc32(unsigned long crc, const unsigned char *bytes, unsigned int size)
{
	return bytes ? libdeflate_crc32((uint32_t)crc, bytes, size) : 0;
}
