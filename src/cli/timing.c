#include "cli/cli.h"

static const struct flag flags[] = {
	PANEL_FLAG,
	{ "timing", "FILE", "A configuration to mend with the smallest change",
	  .use = FLAG_OPTION },
	{ "clock", "RATE", "The pixel clock to aim for", .use = FLAG_OPTION },
	{ "tie", "ENAB=0", "ENAB is wired low, so the picture must be at the fixed start",
	  .use = FLAG_OPTION },
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_timing_suggest(request->panel, request->options, error);
}

const struct command timing_command = {
	.name = "timing",
	.summary = "Print a configuration that suits a panel",
	.example = "--panel TCG057VG1CA-G00 --timing board.dts --as devicetree",
	.panel_need = REQUIRED,
	.flags = flags,
	.run = run,
};
