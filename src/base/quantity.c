#include "base/quantity.h"

#include <math.h>
#include <string.h>

struct dimension {
	const char *example;
	gboolean prefixed;
	const char *units[7]; /* The first is the one printed. */
};

static const struct dimension dimensions[] = {
	[PSIM_NUMBER] = { "2.2", FALSE, { "" } },
	[PSIM_TIME] = { "10ns", TRUE, { "s", "sec" } },
	[PSIM_FREQUENCY] = { "25.175MHz", TRUE, { "Hz", "" } },
	[PSIM_SAMPLE_RATE] = { "200MHz", TRUE, { "S/s", "Hz", "Sa/s", "sps", "" } },
	[PSIM_VOLTAGE] = { "3.3V", TRUE, { "V", "Vrms", "Vp-p", "Vpp" } },
	[PSIM_CURRENT] = { "15mA", TRUE, { "A", "Arms" } },
	[PSIM_POWER] = { "1.5W", TRUE, { "W" } },
	[PSIM_PERCENT] = { "50%", FALSE, { "%" } },
	[PSIM_PPM] = { "100ppm", FALSE, { "ppm" } },
	[PSIM_CLOCKS] = { "96 clocks", FALSE, { "clocks", "clock", "clk", "Tc" } },
	[PSIM_LINES] = { "35 lines", FALSE, { "lines", "line" } },
	[PSIM_PIXELS] = { "640 pixels", FALSE, { "pixels", "pixel", "px" } },
	[PSIM_LUMINANCE] = { "250 cd/m2", FALSE, { "cd/m2", "cd/m²", "cd/m^2", "nit", "nits" } },
	[PSIM_TEMPERATURE] = { "25 degC", FALSE, { "degC", "°C", "C" } },
};

/* The power of ten that the prefix stands for. Nobody means millihertz or megavolts here. */
static gboolean read_prefix(const char **unit, enum psim_dimension dimension, int *exponent)
{
	static const struct {
		const char *text;
		int exponent;
	} prefixes[] = {
		{ "f", -15 }, { "p", -12 }, { "n", -9 }, { "u", -6 }, { "µ", -6 },
		{ "μ", -6 },  { "m", -3 },  { "k", 3 },	 { "g", 9 },
	};
	const gboolean rate = dimension == PSIM_FREQUENCY || dimension == PSIM_SAMPLE_RATE;

	for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++) {
		const size_t length = strlen(prefixes[i].text);

		if (g_ascii_strncasecmp(*unit, prefixes[i].text, length) == 0) {
			*unit += length;
			*exponent = rate && prefixes[i].exponent == -3 ? 6 : prefixes[i].exponent;
			return TRUE;
		}
	}
	return FALSE;
}

static gboolean is_unit(const char *unit, const struct dimension *dimension)
{
	for (const char *const *name = dimension->units; *name; name++)
		if (g_ascii_strcasecmp(unit, *name) == 0)
			return TRUE;
	return FALSE;
}

static gboolean read_unit(const char *unit, enum psim_dimension dimension, int *exponent)
{
	const struct dimension *entry = &dimensions[dimension];

	*exponent = 0;
	return is_unit(unit, entry) ||
	       (entry->prefixed && read_prefix(&unit, dimension, exponent) && is_unit(unit, entry));
}

/* "1,660" is 1660 in one country and 1.66 in the next. */
static gboolean may_be_thousands(const char *text)
{
	text += strspn(text, "+-");

	const size_t before = strspn(text, "0123456789");

	return before >= 1 && before <= 3 && text[0] != '0' && text[before] == ',' &&
	       strspn(text + before + 1, "0123456789") == 3;
}

gboolean psim_quantity_parse(const char *text, enum psim_dimension dimension,
			     enum psim_unit_rule rule, double *value, GError **error)
{
	const char *example = dimensions[dimension].example;
	g_autofree char *copy = g_strstrip(g_strdup(text));
	const gboolean thousands = may_be_thousands(copy);
	char *unit = NULL;
	const double number = g_ascii_strtod(g_strdelimit(copy, ",", '.'), &unit);
	int exponent = 0;

	if (unit == copy || !isfinite(number) || fabs(number) > 1e18)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "\"%s\" is not a number; write it like %s", text, example);
	unit += strspn(unit, " \t");

	const gboolean may_be_bare =
		dimension == PSIM_NUMBER ||
		(rule == PSIM_UNIT_OPTIONAL && (dimension != PSIM_TIME || number == 0));

	if (!*unit && !may_be_bare)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "\"%s\" has no unit; write it like %s", text, example);
	if (*unit && !read_unit(unit, dimension, &exponent))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "\"%s\" has the wrong unit; write it like %s", text, example);
	/* "25,175 MHz" is a pixel clock, but "1,000 MS/s" may well be a thousand. */
	if (thousands && (exponent < 6 || number < 3 || number == floor(number)))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_USAGE,
			"the comma in \"%s\" may mark thousands or decimals; drop it, or use a point",
			text);
	/* Powers of ten are exact only when positive. */
	*value = exponent < 0 ? number / pow(10, -exponent) : number * pow(10, exponent);
	return TRUE;
}

struct psim_label psim_number_label(double value, int digits)
{
	struct psim_label label = { "0" };
	char format[16];

	if (value == 0)
		return label;
	if (!isfinite(value) || fabs(value) >= 1e20) {
		g_ascii_formatd(label.text, sizeof(label.text), "%g", value);
		return label;
	}

	const int decimals = digits - 1 - (int)floor(log10(fabs(value)));

	g_snprintf(format, sizeof(format), "%%.%df", CLAMP(decimals, 0, 18));
	g_ascii_formatd(label.text, sizeof(label.text), format, value);
	if (strchr(label.text, '.')) {
		size_t length = strlen(label.text);

		while (label.text[length - 1] == '0')
			length--;
		label.text[length - (label.text[length - 1] == '.')] = '\0';
	}
	return label;
}

struct psim_label psim_quantity_label(double value, enum psim_dimension dimension)
{
	static const char *const prefixes[] = { "f", "p", "n", "u", "m", "", "k", "M", "G" };
	const struct dimension *entry = &dimensions[dimension];
	const gboolean counted = dimension >= PSIM_CLOCKS && dimension <= PSIM_PIXELS;
	const char *unit = entry->units[counted && fabs(value) == 1];
	struct psim_label label;
	int step = 0;

	if (entry->prefixed && value != 0 && isfinite(value)) {
		const gboolean rate = dimension == PSIM_FREQUENCY || dimension == PSIM_SAMPLE_RATE;

		step = (int)floor(log10(fabs(value) * 1.000005) / 3);
		step = rate ? CLAMP(step, 0, 3) : CLAMP(step, -5, 0);
	}
	g_snprintf(label.text, sizeof(label.text), "%s%s%s%s",
		   psim_number_label(value / pow(1000, step), 5).text, *unit ? " " : "",
		   prefixes[step + 5], unit);
	return label;
}

double psim_sample_rate_round_up(double rate_hz)
{
	static const double steps[] = { 1, 2, 2.5, 4, 5 };
	const double decade = pow(10, floor(log10(rate_hz)));

	for (size_t i = 0; i < G_N_ELEMENTS(steps); i++)
		if (steps[i] * decade >= rate_hz * (1 - 1e-9))
			return steps[i] * decade;
	return 10 * decade;
}

struct psim_tick psim_tick_of_rate(double rate_hz)
{
	const uint64_t scale =
		rate_hz == floor(rate_hz)
			? 1
			: (uint64_t)pow(10, fmax(15 - ceil(log10(fmax(rate_hz, 1))), 0));

	return (struct psim_tick){ scale, (uint64_t)fmax(round(rate_hz * (double)scale), 1) };
}

struct psim_label psim_time_label(double seconds)
{
	if (fabs(seconds) < 1e-15)
		return (struct psim_label){ "0 ns" };
	return psim_quantity_label(
		g_ascii_strtod(psim_number_label(seconds * 1e9, 3).text, NULL) / 1e9, PSIM_TIME);
}
