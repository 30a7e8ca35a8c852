/* A panel file: its heading, its inputs and its assumptions. See panelsim-panel(5). */
#include "panel/panel.h"

#include "base/keyfile.h"

#include <string.h>

#define ASSUMED ".assumed"
#define UNKNOWN_EDGE 2

enum level {
	LOW,
	HIGH,
	NONE
};

static const char *optional_text(struct psim_keyfile *file, const char *group, const char *key)
{
	const char *text = psim_keyfile_text(file, group, key);

	return text ? text : "";
}

static gboolean read_heading(struct psim_panel *panel, GError **error)
{
	struct psim_keyfile *file = panel->file;

	panel->name = psim_keyfile_text(file, "panel", "name");
	panel->description = optional_text(file, "panel", "description");
	panel->datasheet = optional_text(file, "panel", "datasheet");
	panel->note = psim_keyfile_text(file, "panel", "note");
	panel->connector = optional_text(file, "connector", "part");
	panel->pinout = optional_text(file, "connector", "pins");
	return psim_keyfile_count(file, "panel", "width", PSIM_PIXELS, 1, PSIM_PANEL_MAX_SIDE,
				  &panel->width, error) &&
	       psim_keyfile_count(file, "panel", "height", PSIM_PIXELS, 1, PSIM_PANEL_MAX_SIDE,
				  &panel->height, error) &&
	       psim_keyfile_count(file, "panel", "colour-bits", PSIM_NUMBER, 4,
				  PSIM_MAX_COLOUR_BITS, &panel->colour_bits, error);
}

static gboolean read_pins(struct psim_panel *panel, GError **error)
{
	static const char *const levels[] = { "low", "high", "none", NULL };
	/* R/L and U/D mirror at the level that is not their normal one. */
	static const struct {
		const char *key;
		uint32_t pin;
		int32_t acts_low;
	} keys[] = {
		{ "hsync-active", PSIM_HSYNC, LOW }, { "vsync-active", PSIM_VSYNC, LOW },
		{ "enab-active", PSIM_ENAB, LOW },   { "rl-normal", PSIM_RL, HIGH },
		{ "ud-normal", PSIM_UD, HIGH },
	};

	panel->pins =
		PSIM_CK | PSIM_SET(PSIM_PIN_VDD) | psim_pins_data((unsigned int)panel->colour_bits);
	for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
		int32_t level = NONE;

		if (!psim_keyfile_choice(panel->file, "input", keys[i].key, levels, &level, error))
			return FALSE;
		panel->pins |= level == NONE ? 0 : keys[i].pin;
		panel->active_low |= level == keys[i].acts_low ? keys[i].pin : 0;
	}
	return TRUE;
}

static gboolean read_input(struct psim_panel *panel, GError **error)
{
	static const char *const line_starts[] = { "pulse-start", "pulse-end", NULL };
	static const char *const frame_starts[] = { "same-line", "next-line", NULL };
	static const char *const positions[] = { "enab", "fixed", NULL };
	static const char *const edges[] = { [PSIM_EDGE_FALLING] = "falling",
					     [PSIM_EDGE_RISING] = "rising",
					     [UNKNOWN_EDGE] = "unknown",
					     NULL };
	struct psim_keyfile *file = panel->file;
	int32_t edge = PSIM_EDGE_FALLING;

	panel->first_clock = panel->first_line = -1;

	const gboolean read =
		psim_keyfile_choice(file, "input", "latch-edge", edges, &edge, error) &&
		psim_keyfile_choice(file, "input", "line-start", line_starts,
				    &panel->line_starts_after_pulse, error) &&
		psim_keyfile_choice(file, "input", "frame-start", frame_starts,
				    &panel->frame_starts_on_next_line, error) &&
		psim_keyfile_choice(file, "input", "vertical-position", positions,
				    &panel->rows_are_fixed, error) &&
		psim_keyfile_count(file, "input", "first-clock", PSIM_CLOCKS, 0,
				   PSIM_PANEL_MAX_SIDE, &panel->first_clock, error) &&
		psim_keyfile_count(file, "input", "first-line", PSIM_LINES, 0, PSIM_PANEL_MAX_SIDE,
				   &panel->first_line, error);

	panel->latch_edge = edge == UNKNOWN_EDGE ? PSIM_EDGE_FALLING : (enum psim_clock_edge)edge;
	panel->edge_chooser = psim_keyfile_text(file, "input", "edge-chosen-by");
	panel->edge_is_open = edge == UNKNOWN_EDGE || panel->edge_chooser;
	return read && psim_panel_read_modes(panel, error);
}

/* KEY.assumed stands beside the key whose value the datasheet does not give. */
static gboolean read_assumptions(struct psim_panel *panel, GError **error)
{
	const GPtrArray *keys = panel->file->keys;

	for (unsigned int i = 0; i < keys->len; i++) {
		struct psim_key *key = keys->pdata[i];
		g_autofree char *name = g_ascii_strdown(key->name ? key->name : "", -1);

		if (!g_str_has_suffix(name, ASSUMED))
			continue;
		name[strlen(name) - strlen(ASSUMED)] = '\0';

		const struct psim_key *subject = psim_keyfile_peek(panel->file, key->group, name);

		if (!subject)
			return psim_keyfile_fail(panel->file, key->group, key->name, error,
						 "there is no key %s to assume; add it", name);

		const struct psim_assumption assumption = { key->group, subject->name, key->value };

		g_array_append_val(panel->assumptions, assumption);
		key->used = TRUE;
	}
	return TRUE;
}

static gboolean check_required(const struct psim_panel *panel, GError **error)
{
	static const char *const required[][2] = {
		{ "panel", "name" },	     { "panel", "width" },
		{ "panel", "height" },	     { "panel", "colour-bits" },
		{ "input", "latch-edge" },   { "input", "hsync-active" },
		{ "input", "vsync-active" }, { "input", "enab-active" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(required); i++)
		if (!psim_keyfile_require(panel->file, required[i][0], required[i][1], error))
			return FALSE;
	return TRUE;
}

static gboolean check_inputs_agree(const struct psim_panel *panel, GError **error)
{
	struct psim_keyfile *file = panel->file;
	const gboolean has_syncs = (panel->pins & PSIM_HSYNC) != 0;
	const gboolean has_start = panel->first_clock >= 0 || panel->first_line >= 0 ||
				   panel->rows_are_fixed || !(panel->pins & PSIM_ENAB) ||
				   (panel->modes & PSIM_BIT(PSIM_INPUT_SYNC));

	if (has_syncs != ((panel->pins & PSIM_VSYNC) != 0))
		return psim_keyfile_fail(
			file, "input", "vsync-active", error,
			"a panel has both syncs or neither; set both to none, or neither");
	if (panel->modes &&
	    ((panel->pins & PSIM_CONTROLS) != PSIM_CONTROLS || panel->rows_are_fixed ||
	     panel->line_starts_after_pulse || panel->frame_starts_on_next_line))
		return psim_keyfile_fail(
			file, "input", "modes", error,
			"a panel with modes has both syncs and ENAB, and leaves line-start, frame-start and vertical-position at their defaults");
	if (!has_syncs &&
	    (has_start || panel->line_starts_after_pulse || panel->frame_starts_on_next_line))
		return psim_keyfile_fail(
			file, "input", "hsync-active", error,
			"with no syncs, ENAB alone places the picture; give enab-active, and remove the keys that count from a sync");
	if (has_start && !(psim_keyfile_require(file, "input", "first-clock", error) &&
			   psim_keyfile_require(file, "input", "first-line", error)))
		return FALSE;
	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++) {
		const uint64_t lacking =
			psim_panel_row_pins(panel, row) & ~(panel->pins | PSIM_DATA);

		if (lacking && panel->limits[row].listed)
			return psim_keyfile_fail(
				file, psim_row_types[row].id, NULL, error,
				"needs %s, which this panel lacks; remove the group",
				psim_pin_name(psim_pins_first(lacking)));
	}
	return TRUE;
}

struct psim_panel *psim_panel_parse(const char *text, const char *path, GError **error)
{
	struct psim_keyfile *file = psim_keyfile_parse(text, path, PSIM_ERROR_PANEL, error);

	if (!file)
		return NULL;

	g_autoptr(psim_panel) panel = g_atomic_rc_box_new0(struct psim_panel);

	panel->file = file;
	panel->assumptions = g_array_new(FALSE, FALSE, sizeof(struct psim_assumption));
	/* Unknown keys come before missing ones, since a misspelt key is both. */
	if (psim_keyfile_check_format(file, "panel", PSIM_PANEL_FORMAT, error) &&
	    read_heading(panel, error) && read_pins(panel, error) && read_input(panel, error) &&
	    psim_panel_read_limits(panel, error) && psim_panel_read_light(panel, error) &&
	    read_assumptions(panel, error) && psim_keyfile_check_all_used(file, error) &&
	    check_required(panel, error) && psim_panel_check_light(panel, error) &&
	    check_inputs_agree(panel, error))
		return g_steal_pointer(&panel);
	return NULL;
}

struct psim_panel *psim_panel_new_limitless(void)
{
	struct psim_panel *panel = psim_panel_parse(
		"[panel]\nformat = 1\nname = none\nwidth = 1 pixel\nheight = 1 pixel\ncolour-bits = 8\n"
		"[input]\nlatch-edge = falling\nhsync-active = low\nvsync-active = low\nenab-active = high\n",
		"no panel", NULL);

	panel->built_in = panel->limitless = TRUE;
	return panel;
}
