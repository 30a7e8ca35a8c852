/* Cells that hold decimal numbers, voltages and times. A byte that is no digit follows a cell. */
#include "formats/csv/cell.h"

#include "formats/text/digits.h"

#include <math.h>

#define KEPT_DIGITS 19

static gboolean is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Append the digits at *@at, and give how many did not fit. */
static int read_digits(const char **at, struct psim_decimal *decimal)
{
	int dropped = 0;

	while (!decimal->digits && **at == '0')
		(*at)++;
	for (unsigned int count = 8; count == 8 && decimal->digit_count <= KEPT_DIGITS - 8;) {
		uint64_t value;

		count = psim_decimal8(*at, &value);
		decimal->digits = decimal->digits * (uint64_t)psim_tens[count] + value;
		decimal->digit_count += (int)count;
		*at += count;
	}
	for (; is_digit(**at); (*at)++) {
		if (decimal->digit_count == KEPT_DIGITS) {
			dropped++;
			continue;
		}
		decimal->digits = decimal->digits * 10 + (uint64_t)(**at - '0');
		decimal->digit_count++;
	}
	return dropped;
}

static gboolean read_exponent(const char **at, const char *end, struct psim_decimal *decimal)
{
	if (end - *at < 2 || (**at != 'e' && **at != 'E'))
		return FALSE;

	const char sign = (*at)[1];
	const char *digits = *at + 1 + (sign == '-' || sign == '+');
	uint64_t value;
	const unsigned int count = psim_decimal8(digits, &value);

	if (!count || count > 3)
		return FALSE;
	decimal->exponent += sign == '-' ? -(int)value : (int)value;
	*at = digits + count;
	return TRUE;
}

gboolean psim_cell_decimal(struct psim_cell cell, struct psim_decimal *decimal)
{
	static const char minus[] = "−";
	const char *at = cell.text;
	const char *end = at + cell.length;
	const gboolean typeset = cell.length > 3 && memcmp(at, minus, 3) == 0;
	int places = 0;

	*decimal = (struct psim_decimal){ .negative = typeset || *at == '-' };
	at += typeset ? 3 : *at == '-' || *at == '+';
	if (at >= end || (!is_digit(at[0]) && (end - at < 2 || at[0] != '.' || !is_digit(at[1]))))
		return FALSE;
	decimal->exponent = read_digits(&at, decimal);
	if (at < end && (*at == '.' || *at == ',')) {
		const char *fraction = ++at;
		const int dropped = read_digits(&at, decimal);

		places = (int)(at - fraction);
		decimal->exponent -= places - dropped;
		decimal->floating = TRUE;
	}

	const gboolean ends_in_zero = at[-1] == '0';
	const gboolean scientific = read_exponent(&at, end, decimal);

	decimal->padded = ends_in_zero && places + scientific >= 2;
	decimal->floating |= scientific;
	decimal->unit = at < end ? psim_cell_trim(at, end) : (struct psim_cell){ end, 0 };
	return TRUE;
}

double psim_decimal_value(const struct psim_decimal *decimal)
{
	const int size = abs(decimal->exponent);
	const double scale = size < 19 ? (double)psim_tens[size] : pow(10, MIN(size, 280));
	const double digits =
		decimal->negative ? -(double)decimal->digits : (double)decimal->digits;

	return decimal->exponent < 0 ? digits / scale : digits * scale;
}

double psim_cell_volt_unit(struct psim_cell cell)
{
	static const struct {
		const char *words;
		double volts;
	} units[] = {
		{ "v|volt|volts|voltage|v dc|vdc", 1 },
		{ "mv|millivolt|millivolts|mv dc|mvdc", 1e-3 },
		{ "uv|µv|μv|\xb5v|microvolt|microvolts|uv dc|µv dc", 1e-6 },
		{ "kv", 1e3 },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(units); i++)
		if (psim_cell_is(cell, units[i].words))
			return units[i].volts;
	return 0;
}

gboolean psim_cell_volts(struct psim_cell cell, double scale, float *volts)
{
	struct psim_decimal decimal;

	*volts = NAN;
	if (!psim_cell_decimal(cell, &decimal))
		return psim_cell_is(cell, "nan|-nan|inf|-inf|+inf|x");
	if (decimal.unit.length)
		scale = psim_cell_volt_unit(decimal.unit);
	if (scale == 0)
		return FALSE;

	const double value = psim_decimal_value(&decimal) * scale;

	/* Instruments write 9.9e37 for a value past their range. */
	if (fabs(value) < 1e37)
		*volts = (float)value;
	return TRUE;
}

int psim_cell_time_unit(struct psim_cell cell)
{
	static const char *const units[] = {
		"s|sec|secs|second|seconds",
		"ms|msec|millisecond|milliseconds",
		"us|µs|μs|\xb5s|usec|microsecond|microseconds",
		"ns|nsec|nanosecond|nanoseconds",
		"ps|psec|picosecond|picoseconds",
		"fs|femtosecond|femtoseconds",
	};

	for (size_t i = 0; i < G_N_ELEMENTS(units); i++)
		if (psim_cell_is(cell, units[i]))
			return PSIM_ORDER_SECOND - 3 * (int)i;
	return PSIM_NO_ORDER;
}

/* Exact, but for rounding to the nearest picosecond. */
static gboolean scale_stamp(const struct psim_decimal *decimal, struct psim_stamp *stamp)
{
	const int order = stamp->last_order;
	const int64_t sign = decimal->negative ? -1 : 1;
	uint64_t digits = decimal->digits;

	if (!digits || order < -18)
		return TRUE;
	if (stamp->size_order > 24)
		return FALSE;
	if (order < 0)
		digits = (digits + (uint64_t)psim_tens[-order] / 2) / (uint64_t)psim_tens[-order];

	const int shift = MAX(order, 0);

	if (stamp->size_order <= 18) {
		stamp->ps = sign * (int64_t)digits * psim_tens[shift];
	} else if (shift >= PSIM_ORDER_SECOND) {
		stamp->seconds = sign * (int64_t)digits * psim_tens[shift - PSIM_ORDER_SECOND];
	} else {
		const uint64_t per_second = (uint64_t)psim_tens[PSIM_ORDER_SECOND - shift];

		stamp->seconds = sign * (int64_t)(digits / per_second);
		stamp->ps = sign * (int64_t)(digits % per_second) * psim_tens[shift];
	}
	return TRUE;
}

/* Two digits, or a number too large for any field. */
static int pair(const char *at)
{
	return is_digit(at[0]) && is_digit(at[1]) ? (at[0] - '0') * 10 + at[1] - '0' : 10000;
}

static gboolean read_zone(struct psim_cell zone, int *minutes)
{
	const gboolean has_minutes = zone.length == 5 || (zone.length == 6 && zone.text[3] == ':');

	*minutes = 0;
	if (!zone.length || (zone.text[0] != '+' && zone.text[0] != '-'))
		return !zone.length || psim_cell_is(zone, "z|utc");
	if (zone.length != 3 && !has_minutes)
		return FALSE;
	*minutes = pair(zone.text + 1) * 60 + (has_minutes ? pair(zone.text + zone.length - 2) : 0);
	*minutes *= zone.text[0] == '-' ? -1 : 1;
	return abs(*minutes) < 24 * 60;
}

/* 2024-01-31T23:59:59.123456789+01:00 */
static gboolean read_date(struct psim_cell cell, struct psim_stamp *stamp)
{
	const char *at = cell.text;
	const int year = pair(at) * 100 + pair(at + 2);
	const int month = pair(at + 5);
	const int day = pair(at + 8);
	const int hour = pair(at + 11);
	const int minute = pair(at + 14);
	struct psim_decimal second;
	int zone_minutes;
	GDate date;

	if (at[7] != at[4] || !strchr("Tt ", at[10]) || at[13] != ':' || at[16] != ':' ||
	    year > 9999 || month > 12 || day > 31 || hour > 23 || minute > 59 ||
	    pair(at + 17) > 60 ||
	    !g_date_valid_dmy((GDateDay)day, (GDateMonth)month, (GDateYear)year) ||
	    !psim_cell_decimal((struct psim_cell){ at + 17, cell.length - 17 }, &second) ||
	    second.exponent + second.digit_count > 2 || !read_zone(second.unit, &zone_minutes))
		return FALSE;
	*stamp = (struct psim_stamp){ .last_order = second.exponent + PSIM_ORDER_SECOND,
				      .padded = second.padded,
				      .dated = TRUE };
	scale_stamp(&second, stamp);
	g_date_clear(&date, 1);
	g_date_set_dmy(&date, (GDateDay)day, (GDateMonth)month, (GDateYear)year);
	stamp->seconds =
		(((int64_t)g_date_get_julian(&date) * 24 + hour) * 60 + minute - zone_minutes) * 60;
	return TRUE;
}

gboolean psim_cell_stamp(struct psim_cell cell, int unit_order, struct psim_stamp *stamp)
{
	struct psim_decimal decimal;

	if (cell.length >= 19 && (cell.text[4] == '-' || cell.text[4] == '/') &&
	    cell.text[13] == ':')
		return read_date(cell, stamp);
	if (!psim_cell_decimal(cell, &decimal))
		return FALSE;
	if (decimal.unit.length)
		unit_order = psim_cell_time_unit(decimal.unit);
	if (unit_order == PSIM_NO_ORDER)
		return FALSE;

	const int order = decimal.exponent + unit_order;

	*stamp =
		(struct psim_stamp){ .last_order = order,
				     .size_order = decimal.digits ? order + decimal.digit_count : 0,
				     .padded = decimal.padded };
	return scale_stamp(&decimal, stamp);
}
