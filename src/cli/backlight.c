#include "cli/cli.h"

static const struct flag flags[] = {
	PANEL_FLAG,
	JSON_FLAG,
	{ "svg", "FILE", "Plot the curve", FLAG_OUTPUT, .output = PSIM_OUTPUT_SVG },
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_backlight_check(request->panel, request->options, error);
}

const struct command backlight_command = {
	.name = "backlight",
	.summary = "Work out and judge the backlight's operating point",
	.example = "--panel TCG057VGLBA-G20 --vbrt 2.1V --vinb 3.3V",
	.panel_need = REQUIRED,
	.flags = flags,
	.run = run,
};
