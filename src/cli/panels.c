#include "cli/cli.h"

static const struct flag flags[] = {
	{ "from", "FILE", "Print a first panel file from a configuration, or from panel-simple.c",
	  .use = FLAG_FILE },
	{ "select", "NAME", "Which of its timings: a compatible string, name, size or line",
	  .use = FLAG_SELECT },
	{ "size", "WxH", "List only the panels of this size, such as 800x480", .use = FLAG_SIZE },
	{ .name = NULL },
};

static struct psim_result *list_sized(const struct request *request, GError **error)
{
	g_auto(GStrv) sides = g_strsplit_set(request->size, "xX", -1);
	gint64 width;
	gint64 height;

	if (!request->file && !request->operand && g_strv_length(sides) == 2 &&
	    g_ascii_string_to_signed(sides[0], 10, 1, INT32_MAX, &width, NULL) &&
	    g_ascii_string_to_signed(sides[1], 10, 1, INT32_MAX, &height, NULL))
		return psim_panel_list_sized((int32_t)width, (int32_t)height);
	g_set_error_literal(error, PSIM_ERROR, PSIM_ERROR_USAGE,
			    "--size narrows the list; give it alone, as in --size 800x480");
	return NULL;
}

static struct psim_result *run(const struct request *request, GError **error)
{
	if (request->size)
		return list_sized(request, error);
	if (request->file && request->operand) {
		g_set_error_literal(error, PSIM_ERROR, PSIM_ERROR_USAGE,
				    "give a panel to show, or --from, but not both");
		return NULL;
	}
	if (request->select && !request->file) {
		g_set_error_literal(
			error, PSIM_ERROR, PSIM_ERROR_USAGE,
			"--select chooses among the timings in a file; give that with --from");
		return NULL;
	}
	if (request->file)
		return psim_panel_draft_one(request->file, request->select, error);
	if (!request->operand)
		return psim_panel_list();

	struct psim_panel *panel = psim_panel_load(request->operand, error);
	struct psim_result *result = panel ? psim_panel_describe(panel) : NULL;

	psim_panel_free(panel);
	return result;
}

const struct command panels_command = {
	.name = "panels",
	.operand = "PANEL",
	.summary = "List the panels, or show one's limits and pin-out",
	.example = "TCG062",
	.operand_need = OPTIONAL,
	.file_need = OPTIONAL,
	.flags = flags,
	.run = run,
};
