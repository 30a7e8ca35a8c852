/* A panel with several input modes is a family of plain panels, one for each. */
#include "panel/panel.h"

#include "base/keyfile.h"
#include "base/text.h"

const char *const psim_input_mode_names[] = {
	[PSIM_INPUT_DE] = "de", [PSIM_INPUT_SYNC] = "sync", [PSIM_INPUT_SYNC_DE] = "sync-de", NULL
};

gboolean psim_panel_read_modes(struct psim_panel *panel, GError **error)
{
	const char *list = psim_keyfile_text(panel->file, "input", "modes");
	g_auto(GStrv) names = g_strsplit(list ? list : "", ",", -1);
	g_autoptr(GError) cause = NULL;

	panel->mode = PSIM_INPUT_ANY;
	for (char **name = names; *name; name++) {
		const int mode = psim_text_choose(g_strstrip(*name), psim_input_mode_names, &cause);

		if (mode < 0)
			return psim_keyfile_fail(panel->file, "input", "modes", error, "%s",
						 cause->message);
		if (!panel->modes)
			panel->usual_mode = (enum psim_input_mode)mode;
		panel->modes |= PSIM_BIT(mode);
	}
	return TRUE;
}

gboolean psim_panel_takes_mode(const struct psim_panel *panel, enum psim_input_mode mode,
			       GError **error)
{
	if (mode == PSIM_INPUT_ANY || (panel->modes & PSIM_BIT(mode)))
		return TRUE;
	return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE, "--input-mode: %s has %s; leave it out",
			      panel->name, panel->modes ? "no such mode" : "only one");
}

static struct psim_panel *derive(const struct psim_panel *panel)
{
	struct psim_panel *copy = g_atomic_rc_box_new(struct psim_panel);

	*copy = *panel;
	copy->family = psim_panel_ref(panel);
	return copy;
}

static void set_bounds(struct psim_limit *limit, struct psim_bound min, struct psim_bound max)
{
	limit->min = limit->min_enab_low = min;
	limit->max = limit->max_enab_low = max;
}

static void drop(struct psim_limit *limit)
{
	const struct psim_bound none = PSIM_NO_BOUND;

	set_bounds(limit, none, none);
	limit->listed = FALSE;
}

struct psim_panel *psim_panel_in_mode(const struct psim_panel *panel, enum psim_input_mode mode,
				      gboolean enab_marks)
{
	const uint64_t latching_enab =
		PSIM_ROW_BIT(ENAB_SETUP) | PSIM_ROW_BIT(ENAB_HOLD) | PSIM_ROW_BIT(ENAB_IDLE);
	struct psim_panel *plain = derive(panel);

	plain->modes = 0;
	plain->mode = mode;
	if (mode == PSIM_INPUT_DE)
		plain->pins &= ~(uint64_t)PSIM_SYNCS;
	if (mode == PSIM_INPUT_SYNC && !enab_marks)
		plain->pins &= ~(uint64_t)PSIM_ENAB;
	if (mode != PSIM_INPUT_SYNC)
		plain->first_clock = plain->first_line = -1;
	plain->active_low &= (uint32_t)plain->pins;
	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++) {
		struct psim_limit *limit = &plain->limits[row];

		if (psim_row_types[row].class != PSIM_CLASS_TIMING)
			continue;
		set_bounds(limit, limit->mins[mode], limit->maxes[mode]);
		if ((psim_panel_row_pins(plain, row) & ~(plain->pins | PSIM_DATA)) ||
		    (mode == PSIM_INPUT_SYNC && (latching_enab & PSIM_SET(row))))
			drop(limit);
	}
	return plain;
}

/* The one that allows more; no bound allows most. */
static struct psim_bound looser(struct psim_bound one, struct psim_bound other, double sign)
{
	return isnan(one.constant) || sign * one.constant > sign * other.constant ? one : other;
}

struct psim_panel *psim_panel_in_any_mode(const struct psim_panel *panel)
{
	struct psim_panel *plain = derive(panel);

	plain->modes = 0;
	for (enum psim_input_mode mode = 0; mode < PSIM_INPUT_MODE_COUNT; mode++) {
		g_autoptr(psim_panel) one = panel->modes & PSIM_BIT(mode)
						    ? psim_panel_in_mode(panel, mode, FALSE)
						    : NULL;

		for (enum psim_row_id row = 0; one && row < PSIM_ROW_COUNT; row++) {
			struct psim_limit *limit = &plain->limits[row];

			if (psim_row_types[row].class == PSIM_CLASS_TIMING &&
			    !(psim_panel_row_pins(panel, row) & PSIM_ENAB))
				set_bounds(limit, looser(limit->min, one->limits[row].min, -1),
					   looser(limit->max, one->limits[row].max, 1));
		}
	}
	return plain;
}

struct psim_panel *psim_panel_on_edge(const struct psim_panel *panel, enum psim_clock_edge edge)
{
	struct psim_panel *plain = derive(panel);

	plain->latch_edge = edge;
	plain->edge_is_open = FALSE;
	return plain;
}
