/* plan: the fewest hook-ups that cover every pin, as a file for signoff and a list for the bench.
 */
#include "api/stored.h"
#include "base/outfile.h"
#include "base/text.h"
#include "result/result.h"
#include "stimulus/source.h"
#include "videomode/solve.h"

#include <gio/gio.h>
#include <string.h>

/* Wherever a capture starts, this many frames hold a whole one. */
#define FRAMES 2.1

struct planner {
	const struct psim_panel *panel;
	char **pinout;
	GString *file;
	GString *list;
	unsigned int captures;
};

/* Top bits first, so that the first hook-up already shows a picture. */
static enum psim_pin colour_at(const struct psim_panel *panel, int place)
{
	return (enum psim_pin)(PSIM_MAX_COLOUR_BITS * (place % PSIM_COLOURS) + panel->colour_bits -
			       1 - place / PSIM_COLOURS);
}

static void start_capture(struct planner *planner, const char *file, const char *how)
{
	psim_text_append(planner->file, "\n# %s\n[capture %u]\nfile = %s\nmap = ", how,
			 ++planner->captures, file);
	psim_text_append(planner->list,
			 "\nCapture %u: %s Save it as %s.\n  Channel  Signal  Connector pin\n",
			 planner->captures, how, file);
}

static void add_probe(struct planner *planner, const char *prefix, int channel, enum psim_pin pin)
{
	g_autofree char *name = g_strdup_printf("%s%d", prefix, channel);
	g_autoptr(GString) places = g_string_new(NULL);

	for (char **each = planner->pinout; *each; each++)
		if (psim_pin_find(*each) == pin)
			psim_text_append(places, "%s%d", places->len ? " or " : "",
					 (int)(each - planner->pinout) + 1);
	psim_text_append(planner->file, "%s%s=%s",
			 g_str_has_suffix(planner->file->str, " ") ? "" : ",", psim_pin_name(pin),
			 name);
	psim_text_append(planner->list, "  %-7s  %-6s  %s\n", name, psim_pin_name(pin),
			 places->len ? places->str : "-");
}

/* Channels that the last hook-up has to spare repeat earlier pins, which shows if the picture has
 * moved. */
static void add_hookups(struct planner *planner, int room, const char *how)
{
	const struct psim_panel *panel = planner->panel;
	const int colours = PSIM_COLOURS * panel->colour_bits;

	for (int first = 0; first < colours; first += room) {
		g_autofree char *file = g_strdup_printf("hookup-%u.sr", planner->captures + 1);
		int channel = 0;

		start_capture(planner, file, how);
		PSIM_EACH_PIN (pin, panel->pins & PSIM_TIMING_PINS)
			add_probe(planner, "D", channel++, pin);
		for (int i = 0; i < MIN(room, colours); i++)
			add_probe(planner, "D", channel++, colour_at(panel, (first + i) % colours));
		g_string_append_c(planner->file, '\n');
	}
}

static void add_scope(struct planner *planner)
{
	static const enum psim_pin order[] = { PSIM_PIN_VDD, PSIM_PIN_VINB, PSIM_PIN_VBRT,
					       PSIM_PIN_BLEN };
	const struct psim_panel *panel = planner->panel;
	int channel = 1;

	if (!psim_panel_has_row(panel, PSIM_ROW_SUPPLY_VDD) &&
	    !psim_panel_has_row(panel, PSIM_ROW_BACKLIGHT_SUPPLY))
		return;
	start_capture(planner, "supplies.csv",
		      "With a scope, at 100 kS/s or more, from power-up to power-down.");
	for (size_t i = 0; i < G_N_ELEMENTS(order); i++)
		if (panel->pins & PSIM_SET(order[i]))
			add_probe(planner, "CH", channel++, order[i]);
	g_string_append_c(planner->file, '\n');
}

static char *how_to_capture(const struct psim_panel *panel, double clock_hz, GError **error)
{
	struct psim_timing timing = psim_timing_typical(panel, FALSE);
	struct psim_source source;

	if (!psim_timing_solve(panel, FALSE, &timing, error))
		return NULL;
	timing.clock_hz = isnan(clock_hz) ? timing.clock_hz : clock_hz;
	psim_source_init(&source, panel, &timing);

	const double frame_s = (double)psim_axis_total(&timing.horizontal) *
			       psim_axis_total(&timing.vertical) / timing.clock_hz;

	return psim_text_printf(
		"At %s or more, for %.0f ms or more.",
		psim_quantity_label(psim_source_sufficient_rate(&source), PSIM_SAMPLE_RATE).text,
		5 * ceil(FRAMES * frame_s * 1e3 / 5));
}

static void write_all(struct planner *planner, const char *path, int room, const char *how)
{
	const struct psim_panel *panel = planner->panel;
	const char *own = psim_panel_path(panel);
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *stored = own ? psim_path_relative(own, folder) : g_strdup(panel->name);
	g_autofree char *part = psim_shell_word(own ? own : panel->name);
	g_autofree char *plan = psim_shell_word(path);
	g_autofree char *name = psim_text_harmless(panel->name);

	psim_text_append(
		planner->file,
		"# For panelsim signoff; see panelsim-plan(5).\n\n[plan]\nformat = 1\npanel = %s\n",
		stored);
	psim_text_append(
		planner->list,
		"%s\n\nShow one still picture that moves every pin, throughout. This draws one:\n  panelsim generate --panel %s -o picture.png\n"
		"Give each hook-up a ground lead, and save the captures beside the plan.\n",
		name, part);
	add_hookups(planner, room, how);
	add_scope(planner);
	psim_text_append(
		planner->list,
		"\nAt any time, this judges the captures so far, and says what is left:\n  panelsim signoff %s --expect picture.png --html report.html\n",
		plan);
}

/* A plan is there to be edited, so one that differs from the new @text is kept as PATH.old, or
 * PATH.old2. */
static gboolean keep_old(const char *path, const char *text, struct psim_result *result,
			 GError **error)
{
	g_autofree char *old =
		g_file_test(path, G_FILE_TEST_IS_REGULAR) ? psim_text_load(path, NULL) : NULL;
	g_autoptr(GFile) from = g_file_new_for_path(path);

	if (strcmp(path, "-") == 0 || !g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
	    g_strcmp0(old, text) == 0)
		return TRUE;
	for (unsigned int number = 1;; number++) {
		g_autofree char *name = number > 1 ? g_strdup_printf("%s.old%u", path, number)
						   : g_strconcat(path, ".old", NULL);
		g_autoptr(GFile) to = g_file_new_for_path(name);
		g_autoptr(GError) cause = NULL;

		if (g_file_copy(from, to, G_FILE_COPY_NONE, NULL, NULL, NULL, &cause)) {
			psim_text_add(result->notes, "The %s that was there is kept as %s.", path,
				      name);
			return TRUE;
		}
		if (!g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_EXISTS))
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_FILE,
				"%s: cannot keep the old one: %s; give the plan another name", path,
				cause->message);
	}
}

struct psim_result *psim_board_plan(const char *output_path, const struct psim_panel *panel,
				    const struct psim_options *options, GError **error)
{
	g_return_val_if_fail(output_path && panel, NULL);

	options = psim_options_or_defaults(options);

	const int controls = __builtin_popcountll(panel->pins & PSIM_TIMING_PINS);

	if (options->channels <= controls) {
		psim_error_set(
			error, PSIM_ERROR_USAGE,
			"--channels: give how many the analyzer has; it takes at least %d, for CK, the control pins and one colour",
			controls + 1);
		return NULL;
	}

	g_autofree char *how = how_to_capture(panel, options->clock_hz, error);
	g_auto(GStrv) pinout = g_regex_split_simple(" *, *", panel->pinout, 0, 0);
	g_autoptr(GString) file = g_string_new(NULL);
	g_autoptr(GString) list = g_string_new(NULL);
	g_autoptr(psim_result) result = psim_result_new(PSIM_RESULT_TEXT, panel);
	struct planner planner = { panel, pinout, file, list, 0 };

	if (!how)
		return NULL;
	write_all(&planner, output_path, options->channels - controls, how);

	g_autoptr(psim_outfile) output = psim_outfile_open(output_path, result->inputs, error);

	if (!output || !psim_outfile_write(output, file->str, file->len, error) ||
	    !keep_old(output_path, file->str, result, error) || !psim_outfile_commit(output, error))
		return NULL;
	if (strcmp(output_path, "-") != 0)
		result->text = g_string_free(g_steal_pointer(&list), FALSE);
	return psim_options_warn(options, "plan", NULL, NULL, g_steal_pointer(&result));
}
