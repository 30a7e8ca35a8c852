/*
 * A stand-in for libusb with one fx2lafw analyzer of 16 channels on it, so that libsigrok's real
 * driver runs. A program that links fx2.c has these functions in place of libusb's, and reaches no
 * USB.
 */
#ifndef PSIM_TESTS_FX2_H
#define PSIM_TESTS_FX2_H

#include <stdbool.h>
#include <stdint.h>

struct fx2 {
	uint16_t (*sample_at)(uint64_t index);
	bool denied; /* As with no udev rule. */
	uint64_t failing_transfer; /* Counted from 1; 0 for none. */
	uint64_t unplugged_at; /* The same. */

	/* What the driver asked for. */
	double rate_hz;
	unsigned int sample_bytes;
	uint64_t transfers;
	uint64_t samples;
};

extern struct fx2 fx2;

#endif
