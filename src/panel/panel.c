/* What follows from a panel's figures. */
#include "panel/panel.h"

#include "base/keyfile.h"
#include "base/text.h"

static void panel_clear(void *data)
{
	struct psim_panel *panel = data;

	if (panel->family) {
		psim_panel_free(panel->family);
		return;
	}
	psim_keyfile_free(panel->file);
	g_array_unref(panel->assumptions);
}

void psim_panel_free(struct psim_panel *panel)
{
	if (panel)
		g_atomic_rc_box_release_full(panel, panel_clear);
}

struct psim_panel *psim_panel_ref(const struct psim_panel *panel)
{
	return g_atomic_rc_box_acquire((struct psim_panel *)panel);
}

const char *psim_panel_path(const struct psim_panel *panel)
{
	return panel->built_in ? NULL : panel->file->path;
}

char *psim_panel_word(const struct psim_panel *panel)
{
	return psim_shell_word(psim_panel_path(panel) ? psim_panel_path(panel) : panel->name);
}

char *psim_panel_edge_choice(const struct psim_panel *panel)
{
	return panel->edge_chooser ? g_strconcat("chosen by ", panel->edge_chooser, NULL)
				   : g_strdup("not known");
}

gboolean psim_panel_has_row(const struct psim_panel *panel, enum psim_row_id row)
{
	const struct psim_limit *limit = &panel->limits[row];

	return !isnan(limit->min.constant) || !isnan(limit->max.constant);
}

uint64_t psim_panel_row_pins(const struct psim_panel *panel, enum psim_row_id row)
{
	const uint64_t syncs = PSIM_HSYNC | PSIM_VSYNC;
	const struct psim_limit *limit = &panel->limits[row];
	uint64_t pins = psim_row_types[row].pins;

	if (!(panel->pins & syncs) && psim_row_has(row, PSIM_TRAIT_BY_ENAB_ALONE))
		return (pins & ~syncs) | PSIM_ENAB;
	if (row == PSIM_ROW_DISPLAY_LINES)
		pins |= panel->rows_are_fixed ? PSIM_HSYNC : panel->pins & PSIM_ENAB;
	if (row == PSIM_ROW_DISPLAY_COLUMNS)
		pins |= panel->pins & PSIM_ENAB;
	if (row == PSIM_ROW_ENAB_WIDTH &&
	    !(psim_bound_is_constant(&limit->min) && psim_bound_is_constant(&limit->max)))
		pins |= panel->pins & PSIM_HSYNC;
	return pins;
}

double psim_panel_shortest_phase_s(const struct psim_panel *panel)
{
	const struct psim_limit *frequency = &panel->limits[PSIM_ROW_CLOCK_FREQUENCY];
	const struct psim_limit *duty = &panel->limits[PSIM_ROW_CLOCK_DUTY];
	const double fastest_mhz =
		fmax(frequency->max.constant, fmax(frequency->typ, frequency->min.constant));
	/* Where a datasheet gives no duty, 40 % is assumed. */
	const double percent = fmin(duty->min.constant, 100 - duty->max.constant);

	const double phase_ns = fmin(panel->limits[PSIM_ROW_CLOCK_HIGH].min.constant,
				     panel->limits[PSIM_ROW_CLOCK_LOW].min.constant);

	if (!(percent > 0) && phase_ns > 0)
		return 1e-9 * phase_ns;
	return (percent > 0 ? percent : 40) / 100 / (fastest_mhz * 1e6);
}

double psim_panel_typical(const struct psim_panel *panel, enum psim_row_id row, double fallback)
{
	const struct psim_limit *limit = &panel->limits[row];
	const double min = psim_bound_value(&limit->min, NULL);
	const double max = psim_bound_value(&limit->max, NULL);

	if (!isnan(limit->typ))
		return limit->typ;
	return isnan(fallback) ? (fmin(min, max) + fmax(min, max)) / 2
			       : fmin(fmax(fallback, min), max);
}

void psim_panel_assume(const struct psim_panel *panel, const char *group, const char *key,
		       GPtrArray *list)
{
	for (unsigned int i = 0; i < panel->assumptions->len; i++) {
		const struct psim_assumption *assumption =
			&g_array_index(panel->assumptions, struct psim_assumption, i);

		if (g_ascii_strcasecmp(assumption->group, group) == 0 &&
		    (!key || g_ascii_strcasecmp(assumption->key, key) == 0))
			psim_text_add(list, "%s", assumption->text);
	}
}

enum psim_polarity psim_panel_polarity(const struct psim_panel *panel, uint32_t pin)
{
	if (!(panel->pins & pin))
		return PSIM_POLARITY_UNSTATED;
	return panel->active_low & pin ? PSIM_ACTIVE_LOW : PSIM_ACTIVE_HIGH;
}

void psim_panel_size(const struct psim_panel *panel, int32_t *width, int32_t *height,
		     int32_t *colour_bits)
{
	g_return_if_fail(panel);

	if (width)
		*width = panel->width;
	if (height)
		*height = panel->height;
	if (colour_bits)
		*colour_bits = panel->colour_bits;
}

size_t psim_panel_gaps(const struct psim_panel *panel, const char *gaps[PSIM_PANEL_TOPICS + 1])
{
	const struct {
		const char *name;
		gboolean given;
	} topics[PSIM_PANEL_TOPICS] = {
		{ "clock edge", !panel->edge_is_open || panel->edge_chooser },
		{ "clock rate", psim_panel_has_row(panel, PSIM_ROW_CLOCK_FREQUENCY) },
		{ "duty", psim_panel_has_row(panel, PSIM_ROW_CLOCK_DUTY) ||
				  psim_panel_has_row(panel, PSIM_ROW_CLOCK_HIGH) },
		{ psim_panel_has_row(panel, PSIM_ROW_DATA_SETUP) ? "hold" : "setup and hold",
		  psim_panel_has_row(panel, PSIM_ROW_DATA_SETUP) &&
			  psim_panel_has_row(panel, PSIM_ROW_DATA_HOLD) },
		{ "line", psim_panel_has_row(panel, PSIM_ROW_HSYNC_PERIOD) ||
				  psim_panel_has_row(panel, PSIM_ROW_HSYNC_BACK_PORCH) },
		{ "frame", psim_panel_has_row(panel, PSIM_ROW_VSYNC_PERIOD) ||
				   psim_panel_has_row(panel, PSIM_ROW_VSYNC_BACK_PORCH) },
		{ "pin-out", *panel->pinout != '\0' },
		{ "supply", psim_panel_has_row(panel, PSIM_ROW_SUPPLY_VDD) },
		{ "backlight", panel->backlight.kind != PSIM_BACKLIGHT_NONE },
		{ "optics", panel->optics.listed },
	};
	size_t count = 0;

	for (size_t i = 0; i < PSIM_PANEL_TOPICS; i++)
		if (!topics[i].given)
			gaps[count++] = topics[i].name;
	gaps[count] = NULL;
	return count;
}
