/* A timing as a dialect writes it. */
#include "videomode/dialect.h"

#include <string.h>

#define MAX_NAME_LENGTH 64

static const char *flag_meaning(enum psim_setting flag, int64_t value)
{
	if (flag == PSIM_SETTING_DRIVE_EDGE)
		return value == PSIM_DRIVE_RISING ? "drive on the rising edge"
						  : "drive on the falling edge";
	return value == PSIM_ACTIVE_LOW ? "active low" : "active high";
}

/* The flag as the format writes it. */
static int64_t flag_to_print(struct psim_printout *out, const struct psim_dialect *dialect,
			     enum psim_setting flag, int64_t value)
{
	static const struct psim_timing usual = { PSIM_LEVELS(LOW, LOW, HIGH, RISING) };
	const int64_t fixed = psim_timing_setting(&dialect->defaults, flag);
	const char *what = psim_setting_description(flag);
	const gboolean is_c = dialect->form && *dialect->form == '/';

	if (value && !dialect->keys[flag] && value != fixed) {
		psim_text_append(out->text, "%s Set %s in the driver: %s.\n", is_c ? "//" : "#",
				 what, flag_meaning(flag, value));
		psim_text_add(out->notes, "This format cannot state %s; set it in the driver: %s.",
			      what, flag_meaning(flag, value));
	}
	if (!dialect->keys[flag] || (!value && !fixed))
		return PSIM_UNSTATED;
	if (!value) {
		value = psim_timing_setting(&usual, flag);
		psim_text_add(out->notes, "The timing does not state %s; the usual is printed: %s.",
			      what, flag_meaning(flag, value));
	}
	return value != psim_timing_setting(&dialect->cleared, flag);
}

/* By the names of its constants, where it has them. FALSE if it is unstated. */
static gboolean append_value(GString *line, const struct psim_printout *out,
			     const struct psim_dialect *dialect, unsigned int key)
{
	const size_t start = line->len;

	for (const struct psim_constant *name = dialect->constants; name && name->name; name++)
		if (name->key == key && name->setting < PSIM_SETTING_COUNT &&
		    out->values[name->setting] == name->value)
			psim_text_append(line, "%s%s", line->len > start ? " | " : "", name->name);
	if (line->len == start && out->values[key] != PSIM_UNSTATED)
		psim_text_append(line, "%" PRId64, out->values[key]);
	return line->len > start;
}

/* @row is the setting that $(key) and $(value) stand for. */
static void print_line(struct psim_printout *out, const struct psim_dialect *dialect,
		       const char *form, enum psim_setting row)
{
	g_auto(GStrv) parts = g_strsplit(form, "$(", -1);
	g_autoptr(GString) line = g_string_new(parts[0]);

	for (char **part = parts + (*parts != NULL); *part; part++) {
		const size_t length = strcspn(*part, ")");
		const unsigned int key = psim_dialect_find(dialect, *part, length);

		if (g_str_has_prefix(*part, "name)"))
			g_string_append(line, out->name);
		else if (g_str_has_prefix(*part, "key)"))
			g_string_append(line, dialect->keys[row]);
		else if (!append_value(line, out, dialect, key == PSIM_SETTING_COUNT ? row : key))
			return;
		g_string_append(line, *part + length + 1);
	}
	psim_text_append(out->text, "%s\n", line->str);
}

static void print_form(struct psim_printout *out, const struct psim_dialect *dialect)
{
	g_auto(GStrv) lines = g_strsplit(dialect->form, "\n", -1);

	for (char **line = lines; *line; line++) {
		if (!strstr(*line, "$(key)"))
			print_line(out, dialect, *line, PSIM_SETTING_CLOCK);
		for (enum psim_setting row = 0; row < PSIM_SETTING_COUNT && strstr(*line, "$(key)");
		     row++) {
			const char *key = dialect->keys[row];
			g_autofree char *named = g_strconcat("$(", key, ")", NULL);

			/* A key with a stroke names the bits of another. */
			if (key && !strchr(key, '/') && !strstr(dialect->form, named))
				print_line(out, dialect, *line, row);
		}
	}
}

/* The clock in the dialect's unit, and the counts as its sums. */
static void convert(int64_t *values, const struct psim_dialect *dialect)
{
	int64_t *clock = &values[PSIM_SETTING_CLOCK];

	if (*clock > 0 && dialect->clock_unit != PSIM_CLOCK_HZ)
		*clock = dialect->clock_unit == PSIM_CLOCK_KHZ ? (*clock + 500) / 1000
							       : psim_clock_reciprocal(*clock);
	for (size_t i = 1; dialect->sums && i < PSIM_AXIS_PARTS; i++) {
		const enum psim_axis_part *order = dialect->sums->order;

		values[PSIM_SETTING_HACTIVE + order[i]] +=
			values[PSIM_SETTING_HACTIVE + order[i - 1]];
		values[PSIM_SETTING_VACTIVE + order[i]] +=
			values[PSIM_SETTING_VACTIVE + order[i - 1]];
	}
}

char *psim_config_print(const struct psim_timing *timing, const struct psim_dialect *dialect,
			const char *name, GPtrArray *notes)
{
	g_autofree char *label = g_strndup(name && *name ? name : "panel", MAX_NAME_LENGTH);
	struct psim_printout out = {
		g_string_new(NULL), notes, g_strcanon(label, PSIM_PLAIN_CHARACTERS, '_'), { 0 }
	};

	for (enum psim_setting i = 0; i < PSIM_SETTING_COUNT; i++) {
		const int64_t value = psim_timing_setting(timing, i);

		out.values[i] =
			psim_setting_is_flag(i) ? flag_to_print(&out, dialect, i, value) : value;
	}
	if (!out.values[PSIM_SETTING_CLOCK]) {
		out.values[PSIM_SETTING_CLOCK] = PSIM_UNSTATED;
		psim_text_add(notes, "The pixel clock is not known; fill it in before use.");
	}
	if (dialect->caveat)
		psim_text_add(notes, "%s", dialect->caveat);
	if (dialect->form) {
		convert(out.values, dialect);
		print_form(&out, dialect);
	} else {
		dialect->print(&out);
	}
	return g_string_free(out.text, FALSE);
}
