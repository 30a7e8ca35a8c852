/* Numbers with units. Values are held in the dimension's base unit: s, Hz, V, A, %, cd/m2, degC. */
#ifndef PSIM_BASE_QUANTITY_H
#define PSIM_BASE_QUANTITY_H

#include "base/base.h"

#include <math.h>

enum psim_dimension {
	PSIM_NUMBER,
	PSIM_TIME,
	PSIM_FREQUENCY,
	PSIM_SAMPLE_RATE,
	PSIM_VOLTAGE,
	PSIM_CURRENT,
	PSIM_POWER,
	PSIM_PERCENT,
	PSIM_PPM,
	PSIM_CLOCKS,
	PSIM_LINES,
	PSIM_PIXELS,
	PSIM_LUMINANCE,
	PSIM_TEMPERATURE,
};

enum psim_unit_rule {
	PSIM_UNIT_REQUIRED,
	PSIM_UNIT_OPTIONAL, /* A bare number is in the base unit. A time still needs one, unless 0.
			     */
};

/* Read "25.175 MHz" or "2,5ns". The error gives the cause and an example, but not the place. */
gboolean psim_quantity_parse(const char *text, enum psim_dimension dimension,
			     enum psim_unit_rule rule, double *value, GError **error);

/* Short text, returned by value so that it can stand in an argument list. */
struct psim_label {
	char text[48];
};

/* "25.175 MHz": a fitting prefix, and up to five significant digits. */
struct psim_label psim_quantity_label(double value, enum psim_dimension dimension);
/* A short time, to three digits. */
struct psim_label psim_time_label(double seconds);
/* A number with up to @digits significant digits, no exponent and no trailing zeros. */
struct psim_label psim_number_label(double value, int digits);

/* The length of a tick is numerator / denominator seconds. */
struct psim_tick {
	uint64_t numerator;
	uint64_t denominator;
};

static inline double psim_tick_seconds(struct psim_tick tick, double ticks)
{
	return ticks * (double)tick.numerator / (double)tick.denominator;
}

/* Exact for a whole rate, and else to 15 digits. */
struct psim_tick psim_tick_of_rate(double rate_hz);

/* The lowest rate that analyzers commonly offer that is at least @rate_hz. */
double psim_sample_rate_round_up(double rate_hz);

/* fmin() and fmax(), for work that is done on every line: the compiler will not inline those. */
static inline double psim_fmin(double a, double b)
{
	return a < b || isnan(b) ? a : b;
}

static inline double psim_fmax(double a, double b)
{
	return a > b || isnan(b) ? a : b;
}

static inline int64_t psim_gcd(int64_t a, int64_t b)
{
	for (int64_t rest; b; a = b, b = rest)
		rest = a % b;
	return a;
}

#endif
