#include "cli/cli.h"

static const struct flag flags[] = {
	PANEL_FLAG,
	{ "png", "FILE", "Draw the first complete frame, or else the fullest", FLAG_OUTPUT,
	  .output = PSIM_OUTPUT_PNG },
	REPORT_FLAGS,
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	if (request->operand || request->live)
		return psim_capture_check(request->operand, request->panel, request->options,
					  error);
	if (!request->panel) {
		g_set_error_literal(
			error, PSIM_ERROR, PSIM_ERROR_USAGE,
			"give a capture; or, to judge a configuration alone, --timing and --panel (\"panelsim panels\" lists them)");
		return NULL;
	}
	return psim_timing_check(request->panel, request->options, error);
}

const struct command check_command = {
	.name = "check",
	.operand = "CAPTURE",
	.summary = "Judge a capture or a configuration against a panel's datasheet",
	.example = "capture.sr --panel TCG057VGLBA-G20 --png frame.png",
	.operand_need = OPTIONAL,
	.panel_need = OPTIONAL,
	.flags = flags,
	.run = run,
};
