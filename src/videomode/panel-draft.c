#include "videomode/panel-draft.h"

#include "base/text.h"
#include "panel/panel.h"

#include <string.h>

/* Of the timing's three values for one thing, which need not rise. */
static void put_row(GString *text, enum psim_row_id row, int32_t first, int32_t typ, int32_t last)
{
	const int32_t min = MIN(typ, MIN(first, last));
	const int32_t max = MAX(typ, MAX(first, last));
	const struct psim_row_type *type = &psim_row_types[row];

	psim_text_append(text, "\n[%s]\nmin = %s\n", type->id,
			 psim_quantity_label(min, type->dimension).text);
	if (min != max)
		psim_text_append(text, "typ = %s\n",
				 psim_quantity_label(typ, type->dimension).text);
	psim_text_append(text, "max = %s\n", psim_quantity_label(max, type->dimension).text);
}

static void put_axis(GString *text, const struct psim_axis axes[3], gboolean horizontal,
		     gboolean has_syncs)
{
	const enum psim_row_id width = horizontal ? PSIM_ROW_HSYNC_WIDTH : PSIM_ROW_VSYNC_WIDTH;
	const int32_t active = axes[1].active;
	int32_t totals[3];

	for (size_t i = 0; i < 3; i++)
		totals[i] = psim_axis_total(&axes[i]) - axes[i].active + active;
	put_row(text, horizontal ? PSIM_ROW_HSYNC_PERIOD : PSIM_ROW_VSYNC_PERIOD, totals[0],
		totals[1], totals[2]);
	if (has_syncs) {
		put_row(text, width, axes[0].sync, axes[1].sync, axes[2].sync);
		put_row(text, horizontal ? PSIM_ROW_HSYNC_BACK_PORCH : PSIM_ROW_VSYNC_BACK_PORCH,
			axes[0].back, axes[1].back, axes[2].back);
		put_row(text, horizontal ? PSIM_ROW_HSYNC_FRONT_PORCH : PSIM_ROW_VSYNC_FRONT_PORCH,
			axes[0].front, axes[1].front, axes[2].front);
	}
	put_row(text, horizontal ? PSIM_ROW_ENAB_WIDTH : PSIM_ROW_DISPLAY_LINES, active, active,
		active);
}

static void put_level(GString *text, const char *key, enum psim_polarity polarity,
		      const char *usual)
{
	if (polarity == PSIM_POLARITY_UNSTATED)
		psim_text_append(
			text, "%s = %s\n%s.assumed = %s is %s, which the timing did not state.\n",
			key, usual, key, key, usual);
	else
		psim_text_append(text, "%s = %s\n", key,
				 polarity == PSIM_ACTIVE_LOW ? "low" : "high");
}

static void put_inputs(GString *text, const struct psim_timing *timing, gboolean has_syncs)
{
	psim_text_append(text, "\n[input]\nlatch-edge = %s\n",
			 timing->drive == PSIM_DRIVE_FALLING ? "rising" : "falling");
	if (timing->drive == PSIM_DRIVE_UNSTATED)
		g_string_append(
			text,
			"latch-edge.assumed = The panel latches on CK's falling edge, which the timing did not state.\n");
	if (has_syncs) {
		g_string_append(
			text,
			"# If the panel takes ENAB alone, set both syncs to none, and remove the rows for\n# their widths and porches.\n");
		put_level(text, "hsync-active", timing->hsync, "low");
		put_level(text, "vsync-active", timing->vsync, "low");
	} else {
		g_string_append(text, "hsync-active = none\nvsync-active = none\n");
	}
	put_level(text, "enab-active", timing->enab, "high");
}

static void put_clock(GString *text, const struct psim_config *config)
{
	const double mhz[] = { config->min.clock_hz / 1e6, config->timing.clock_hz / 1e6,
			       config->max.clock_hz / 1e6 };

	if (mhz[1] == 0)
		return;
	g_string_append(text, "\n[clock.frequency]\n");
	if (mhz[0] == mhz[2])
		psim_text_append(
			text,
			"# No capture proves one exact frequency. Add the datasheet's min and max.\ntyp = %s MHz\n",
			psim_number_label(mhz[1], 12).text);
	else
		psim_text_append(text, "min = %s MHz\ntyp = %s MHz\nmax = %s MHz\n",
				 psim_number_label(mhz[0], 12).text,
				 psim_number_label(mhz[1], 12).text,
				 psim_number_label(mhz[2], 12).text);
}

/* Every report that uses the panel shows its note. */
static void put_note(GString *text, const struct psim_config *config)
{
	const gboolean clock_has_range = config->min.clock_hz != config->max.clock_hz;
	const gboolean counts_have_ranges =
		psim_axis_total(&config->min.horizontal) !=
			psim_axis_total(&config->max.horizontal) ||
		psim_axis_total(&config->min.vertical) != psim_axis_total(&config->max.vertical);

	psim_text_append(
		text, "note = This panel is a draft from %s, not from a datasheet.%s%s\n",
		clock_has_range || counts_have_ranges ? "a driver's ranges" : "a single timing",
		clock_has_range ? "" : " Its clock has no limits, so any frequency passes.",
		counts_have_ranges
			? ""
			: " Its counts are one mode that works, so one that fails here may still suit the panel.");
}

char *psim_panel_draft_text(const struct psim_config *config, const char *path, const char *select)
{
	const struct psim_timing *timing = &config->timing;
	const struct psim_axis across[] = { config->min.horizontal, timing->horizontal,
					    config->max.horizontal };
	const struct psim_axis down[] = { config->min.vertical, timing->vertical,
					  config->max.vertical };
	const gboolean has_syncs = timing->horizontal.sync > 0 && timing->vertical.sync > 0;
	g_autofree char *name = select ? g_strdup(select) : g_path_get_basename(path);
	GString *text = g_string_new(NULL);

	name[strcspn(name, select ? "" : ".")] = '\0';
	g_strcanon(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-_", '_');
	psim_text_append(
		text,
		"# A first draft; panelsim-panel(5) describes the format. A timing gives no setup or hold\n"
		"# times, duty, supplies or backlight: add those from the datasheet.\n\n"
		"[panel]\nformat = %d\nname = %s\nwidth = %d pixels\nheight = %d pixels\ncolour-bits = %d\n",
		PSIM_PANEL_FORMAT, g_ascii_isalnum(*name) ? name : "my-panel",
		timing->horizontal.active, timing->vertical.active,
		config->colour_bits ? config->colour_bits : 8);
	if (!config->colour_bits)
		g_string_append(
			text,
			"colour-bits.assumed = The panel has 8 bits a colour, which the timing did not state.\n");
	put_note(text, config);
	put_inputs(text, timing, has_syncs);
	put_clock(text, config);
	put_axis(text, across, TRUE, has_syncs);
	put_axis(text, down, FALSE, has_syncs);
	return g_string_free(text, FALSE);
}
