/*
 * Linux's drm_display_mode, display_timing and fb_videomode, and the panel_desc of panel-simple.c.
 * The bits are those of drm_mode.h, drm_connector.h, display_timing.h and fb.h.
 */
#include "videomode/dialect.h"

#include <string.h>

#define FLAGS PSIM_EXTRA(0)
#define BUS PSIM_EXTRA(1)
#define TIMING_FLAGS PSIM_EXTRA(2)
#define VMODE PSIM_EXTRA(1)
#define HSYNC PSIM_SETTING_HSYNC_POLARITY
#define VSYNC PSIM_SETTING_VSYNC_POLARITY
#define ENAB PSIM_SETTING_ENAB_POLARITY
#define EDGE PSIM_SETTING_DRIVE_EDGE
#define REFUSED PSIM_SETTING_COUNT

/* A name in the wrong word, as panel-simple.c has one, means what its bit means there. */
static const struct psim_constant bits[] = {
	{ "DRM_MODE_FLAG_PHSYNC", "0x1", FLAGS, HSYNC, 1 },
	{ "DRM_MODE_FLAG_NHSYNC", "0x2", FLAGS, HSYNC, 0 },
	{ "DRM_MODE_FLAG_PVSYNC", "0x4", FLAGS, VSYNC, 1 },
	{ "DRM_MODE_FLAG_NVSYNC", "0x8", FLAGS, VSYNC, 0 },
	{ "DRM_MODE_FLAG_INTERLACE", "0x10", FLAGS, REFUSED, 0 },
	{ "DRM_MODE_FLAG_DBLSCAN", "0x20", FLAGS, REFUSED, 0 },
	{ "DRM_MODE_FLAG_DBLCLK", "0x1000", FLAGS, REFUSED, 0 },
	{ "DRM_MODE_FLAG_CLKDIV2", "0x2000", FLAGS, REFUSED, 0 },
	{ "DRM_MODE_FLAG_*", .number = "0" },
	{ "DISPLAY_FLAGS_HSYNC_LOW", "0x1", TIMING_FLAGS, HSYNC, 0 },
	{ "DISPLAY_FLAGS_HSYNC_HIGH", "0x2", TIMING_FLAGS, HSYNC, 1 },
	{ "DISPLAY_FLAGS_VSYNC_LOW", "0x4", TIMING_FLAGS, VSYNC, 0 },
	{ "DISPLAY_FLAGS_VSYNC_HIGH", "0x8", TIMING_FLAGS, VSYNC, 1 },
	{ "DISPLAY_FLAGS_DE_LOW", "0x10", TIMING_FLAGS, ENAB, 0 },
	{ "DISPLAY_FLAGS_DE_HIGH", "0x20", TIMING_FLAGS, ENAB, 1 },
	{ "DISPLAY_FLAGS_PIXDATA_POSEDGE", "0x40", TIMING_FLAGS, EDGE, 1 },
	{ "DISPLAY_FLAGS_PIXDATA_NEGEDGE", "0x80", TIMING_FLAGS, EDGE, 0 },
	{ "DISPLAY_FLAGS_INTERLACED", "0x100", TIMING_FLAGS, REFUSED, 0 },
	{ "DISPLAY_FLAGS_DOUBLESCAN", "0x200", TIMING_FLAGS, REFUSED, 0 },
	{ "DISPLAY_FLAGS_DOUBLECLK", "0x400", TIMING_FLAGS, REFUSED, 0 },
	{ "DISPLAY_FLAGS_SYNC_*", .number = "0" },
	{ "DRM_BUS_FLAG_DE_LOW", "0x1", BUS, ENAB, 0 },
	{ "DRM_BUS_FLAG_DE_HIGH", "0x2", BUS, ENAB, 1 },
	{ "DRM_BUS_FLAG_PIXDATA_DRIVE_POSEDGE", "0x4", BUS, EDGE, 1 },
	{ "DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE", "0x8", BUS, EDGE, 0 },
	{ "DRM_BUS_FLAG_PIXDATA_SAMPLE_NEGEDGE", .number = "0x4" },
	{ "DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE", .number = "0x8" },
	{ "DRM_BUS_FLAG_PIXDATA_POSEDGE", .number = "0x4" },
	{ "DRM_BUS_FLAG_PIXDATA_NEGEDGE", .number = "0x8" },
	{ "DRM_BUS_FLAG_SYNC_DRIVE_POSEDGE", .number = "0x40" },
	{ "DRM_BUS_FLAG_SYNC_SAMPLE_NEGEDGE", .number = "0x40" },
	{ "DRM_BUS_FLAG_SYNC_*", .number = "0x80" },
	{ "DRM_BUS_FLAG_*", .number = "0" },
	{ NULL },
};

/* Vendors add bits of their own for ENAB and the edge, on which their kernels do not agree. */
static const struct psim_constant fb_flags[] = {
	{ "FB_SYNC_HOR_HIGH_ACT", "1", FLAGS, HSYNC, 1 },
	{ "FB_SYNC_VERT_HIGH_ACT", "2", FLAGS, VSYNC, 1 },
	{ "FB_VMODE_INTERLACED", "1", VMODE, REFUSED, 0 },
	{ "FB_VMODE_DOUBLE", "2", VMODE, REFUSED, 0 },
	{ "FB_*", .number = "0" },
	{ NULL },
};

static const struct psim_call mode_calls[] = {
	{ "DRM_MODE", 14, 2,
	  "clock hdisplay hsync_start hsync_end htotal - vdisplay vsync_start vsync_end vtotal - flags",
	  FALSE, NULL },
	{ NULL },
};

static const struct psim_call fb_calls[] = {
	{ "{", 11, 2,
	  "xres yres pixclock left_margin right_margin upper_margin lower_margin hsync_len vsync_len sync vmode -",
	  FALSE, NULL },
	{ NULL },
};

/* A member's first word, or "". The caller frees it. */
static char *member_text(const struct psim_code *code, uint32_t block, const char *member)
{
	const struct psim_token *value = psim_code_member(code, block, member);

	return value ? g_strndup(value->start, value->length) : g_strdup("");
}

static void read_bus_format(struct psim_draft *draft, const struct psim_token *member)
{
	g_autofree char *format = member_text(draft->code, member->block, "bus_format");
	g_autofree char *connector = member_text(draft->code, member->block, "connector_type");
	g_autofree char *bpc = member_text(draft->code, member->block, "bpc");
	const gboolean is_dpi = !*connector || g_str_has_suffix(connector, "_DPI");

	if (strstr(format, "_3X8"))
		psim_draft_refuse_serial(draft, member->line, format);
	else if (!is_dpi ||
		 (*format && !psim_pattern_occurs("_[RGB]{3}[568]{3}_1X(16|18|24)", format)))
		psim_draft_fail(
			draft, member->line,
			"this panel has %s, which is no parallel RGB bus; select one that has",
			is_dpi ? format : connector);
	if (*format)
		draft->colour_bits = strstr(format, "888") ? 8 : 6;
	else if (psim_pattern_occurs("^[4-8]$", bpc))
		draft->colour_bits = *bpc - '0';
}

/* Panels share modes, so each gets a copy. Its bus_flags are what the controller is told. */
static struct psim_draft *read_panel(struct psim_search *search, const struct psim_draft *mode,
				     const struct psim_token *member)
{
	struct psim_draft *draft = psim_draft_new(search, mode->line);
	const struct psim_token *flags = psim_code_member(search->code, member->block, "bus_flags");

	if (mode->error)
		psim_draft_fail(draft, mode->error_line, "%s", mode->error);
	if (flags)
		psim_draft_evaluate(draft, BUS, flags);
	psim_draft_read_bits(draft, BUS);
	for (enum psim_setting i = 0; i < PSIM_SETTING_COUNT; i++) {
		if (!draft->values[i].line)
			draft->values[i] = mode->values[i];
		else if (mode->values[i].line &&
			 mode->values[i].typical != draft->values[i].typical)
			psim_draft_note(
				draft,
				"The timing's flags and bus_flags disagree on %s; bus_flags is read.",
				psim_setting_description(i));
	}
	if (draft->values[EDGE].line &&
	    (draft->values[BUS].typical & (draft->values[EDGE].typical ? 0x80 : 0x40)))
		psim_draft_note(
			draft,
			"bus_flags puts the syncs on the other clock edge; they are taken to be on the data's.");
	read_bus_format(draft, member);
	return draft;
}

/* A panel_desc points to its modes, and an of_device_id to that. */
static void follow(struct psim_search *search, GHashTable *by_name, const struct psim_token *member)
{
	const struct psim_token *value = member + 2 + psim_token_is(member + 2, "&");
	g_autofree char *target = g_strndup(value->start, value->length);
	struct psim_draft *draft = g_hash_table_lookup(by_name, target);
	const gboolean is_id = psim_token_is(member, "data");
	const struct psim_token *name =
		is_id ? psim_code_member(search->code, member->block, "compatible")
		      : psim_code_owner(search->code, member->block);

	if (!draft || !name || search->drafts->len > PSIM_MAX_DRAFTS)
		return;
	if (!is_id) {
		draft->is_spare = TRUE;
		draft = read_panel(search, draft, member);
		if (value == member + 2)
			psim_draft_note(draft, "The first mode of %s is read.", target);
		g_hash_table_insert(by_name, g_strndup(name->start, name->length), draft);
	}
	psim_names_add(draft->names, name->start, name->length);
}

static void read_with_panels(struct psim_search *search)
{
	g_autoptr(GHashTable) by_name =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	const guint first = search->drafts->len;

	psim_structure_read(search);
	for (guint i = search->drafts->len; i-- > first;) {
		struct psim_draft *draft = search->drafts->pdata[i];
		g_auto(GStrv) names = g_strsplit(draft->names->str, "\n", -1);

		for (char **name = names; *name && **name; name++)
			g_hash_table_insert(by_name, g_strdup(*name), draft);
	}
	PSIM_EACH_TOKEN (member, search->code) {
		if (member->block && psim_token_is(member - 1, ".") &&
		    psim_token_is(member + 1, "=") &&
		    (psim_token_is(member, "modes") || psim_token_is(member, "timings") ||
		     psim_token_is(member, "data")))
			follow(search, by_name, member);
	}
}

const struct psim_dialect psim_drm_display_mode_dialect = {
	.name = "drm_display_mode",
	.keys = { "clock", "hdisplay", "hsync_start", "hsync_end", "htotal", "vdisplay",
		  "vsync_start", "vsync_end", "vtotal", "DRM_MODE_FLAG_NHSYNC/PHSYNC",
		  "DRM_MODE_FLAG_NVSYNC/PVSYNC", "DRM_BUS_FLAG_DE_LOW/HIGH",
		  "DRM_BUS_FLAG_PIXDATA_DRIVE_NEGEDGE/POSEDGE", NULL, "flags", "bus_flags" },
	.cleared = { PSIM_LEVELS(LOW, LOW, LOW, FALLING) },
	.clock_unit = PSIM_CLOCK_KHZ,
	.sums = &psim_modeline_sums,
	.read = read_with_panels,
	.scope = PSIM_SCOPE_VARIABLE,
	.constants = bits,
	.calls = mode_calls,
	.form = "/* $(name) */\nstatic const struct drm_display_mode panel_mode = {\n"
		"\t.$(key) = $(value),\n\t.flags = $(flags),\n};\n\n"
		"static const struct panel_desc panel = {\n\t.modes = &panel_mode,\n"
		"\t.num_modes = 1,\n\t.bus_flags = $(bus_flags),\n};",
};

/* A struct videomode has the same members, with one value each. */
const struct psim_dialect psim_display_timing_dialect = {
	.name = "display_timing",
	.keys = { "pixelclock", "hactive", "hfront_porch", "hsync_len", "hback_porch", "vactive",
		  "vfront_porch", "vsync_len", "vback_porch", "DISPLAY_FLAGS_HSYNC_LOW/HIGH",
		  "DISPLAY_FLAGS_VSYNC_LOW/HIGH", "DISPLAY_FLAGS_DE_LOW/HIGH",
		  "DISPLAY_FLAGS_PIXDATA_NEGEDGE/POSEDGE", NULL, NULL, "bus_flags", "flags" },
	.cleared = { PSIM_LEVELS(LOW, LOW, LOW, FALLING) },
	.read = read_with_panels,
	.scope = PSIM_SCOPE_VARIABLE,
	.constants = bits,
	.form = "/* $(name) */\nstatic const struct display_timing panel_timing = {\n"
		"\t.$(key) = { $(value), $(value), $(value) },\n\t.flags = $(flags),\n};",
};

const struct psim_dialect psim_fb_videomode_dialect = {
	.name = "fb_videomode",
	.keys = { "pixclock", "xres", "right_margin", "hsync_len", "left_margin", "yres",
		  "lower_margin", "vsync_len", "upper_margin", "FB_SYNC_HOR_HIGH_ACT/0",
		  "FB_SYNC_VERT_HIGH_ACT/0", NULL, NULL, NULL, "sync", "vmode" },
	.cleared = { .hsync = PSIM_ACTIVE_LOW, .vsync = PSIM_ACTIVE_LOW },
	.defaults = { .hsync = PSIM_ACTIVE_LOW, .vsync = PSIM_ACTIVE_LOW },
	.clock_unit = PSIM_CLOCK_PERIOD_PS,
	.mark = "fb_videomode|fb_var_screeninfo|FB_VMODE_|FB_SYNC_|\\.pixclock\\b",
	.read = psim_structure_read,
	.scope = PSIM_SCOPE_VARIABLE,
	.constants = fb_flags,
	.calls = fb_calls,
	.form = "/* $(name) */\nstatic const struct fb_videomode panel_mode = {\n"
		"\t.$(key) = $(value),\n\t.sync = $(sync),\n};",
};
