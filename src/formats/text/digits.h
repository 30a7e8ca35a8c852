/* Digits, eight at a time. Each function may load past its text, as the cursor's window allows. */
#ifndef PSIM_FORMATS_TEXT_DIGITS_H
#define PSIM_FORMATS_TEXT_DIGITS_H

#include "formats/binary/little-endian.h"

#define PSIM_EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* Ten to the powers 0 to 18. */
extern const int64_t psim_tens[19];

static inline unsigned int psim_zero_bytes(uint64_t word)
{
	return word ? (unsigned int)__builtin_ctzll(word) / 8 : 8;
}

/* The place of the first @byte among eight; else 8. */
static inline unsigned int psim_find8(const char *at, char byte)
{
	const uint64_t word = psim_le64(at) ^ PSIM_EACH_BYTE((uint8_t)byte);

	return psim_zero_bytes((word - PSIM_EACH_BYTE(1)) & ~word & PSIM_EACH_BYTE(0x80));
}

/* How many of eight bytes are decimal digits before any other, and their value. */
static inline unsigned int psim_decimal8(const char *at, uint64_t *value)
{
	uint64_t word = psim_le64(at) ^ PSIM_EACH_BYTE('0');
	const unsigned int count =
		psim_zero_bytes(((word + PSIM_EACH_BYTE(0x76)) | word) & PSIM_EACH_BYTE(0x80));

	/* Join neighbours into pairs, fours and one eight. */
	word = count ? word << (64 - 8 * count) : 0;
	word = (word * 10 + (word >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
	word = (word * 100 + (word >> 16)) & UINT64_C(0x0000ffff0000ffff);
	*value = (word * 10000 + (word >> 32)) & UINT32_MAX;
	return count;
}

/* The same for up to 16 digits. */
static inline unsigned int psim_decimal16(const char *at, uint64_t *value)
{
	unsigned int count = psim_decimal8(at, value);
	uint64_t low;

	if (count < 8)
		return count;
	count = psim_decimal8(at + 8, &low);
	*value = *value * (uint64_t)psim_tens[count] + low;
	return 8 + count;
}

/* How many binary digits come before any other byte, and the value of the last 64 of them. */
static inline size_t psim_binary(const char *at, uint64_t *value)
{
	size_t length = 0;
	unsigned int count;

	*value = 0;
	do {
		const uint64_t word = psim_le64(at + length) ^ PSIM_EACH_BYTE('0');
		const uint64_t bits =
			((word & PSIM_EACH_BYTE(1)) * UINT64_C(0x8040201008040201)) >> 56;

		count = psim_zero_bytes(word & PSIM_EACH_BYTE(0xfe));
		*value = *value << count | bits >> (8 - count);
		length += count;
	} while (count == 8);
	return length;
}

#endif
