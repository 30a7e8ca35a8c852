/* plan, signoff and calibrate: proving a whole board with a small analyzer. */
#include "cli/cli.h"

static const struct flag plan_flags[] = {
	PANEL_FLAG,
	{ "output", "FILE", "The plan to write", FLAG_FILE, .letter = 'o' },
	{ "channels", "N", "How many channels the analyzer has", .use = FLAG_OPTION },
	{ "clock", "RATE", "The board's pixel clock; by default the panel's typical one",
	  .use = FLAG_OPTION },
	{ .name = NULL },
};

static struct psim_result *plan(const struct request *request, GError **error)
{
	return psim_board_plan(request->file, request->panel, request->options, error);
}

const struct command plan_command = {
	.name = "plan",
	.summary = "List the hook-ups that cover every pin with the analyzer at hand",
	.example = "--panel TCG057QVLBA-G20 --channels 8 -o board.plan",
	.panel_need = REQUIRED,
	.file_need = REQUIRED,
	.flags = plan_flags,
	.run = plan,
};

static const struct flag signoff_flags[] = {
	{ "png", "FILE", "Draw the frame that is stitched from the captures", FLAG_OUTPUT,
	  .output = PSIM_OUTPUT_PNG },
	REPORT_FLAGS,
	{ .name = NULL },
};

static struct psim_result *signoff(const struct request *request, GError **error)
{
	return psim_board_signoff(request->operand, request->options, error);
}

const struct command signoff_command = {
	.name = "signoff",
	.operand = "PLAN",
	.summary = "Judge all the captures of a plan as one board",
	.example = "board.plan --expect picture.png --html report.html",
	.operand_need = REQUIRED,
	.flags = signoff_flags,
	.run = signoff,
};

static const struct flag calibrate_flags[] = {
	{ "output", "FILE", "The probe file to save the delays in", FLAG_FILE, .letter = 'o' },
	JSON_FLAG,
	{ .name = NULL },
};

static struct psim_result *calibrate(const struct request *request, GError **error)
{
	return psim_capture_calibrate(request->operand, request->file, request->options, error);
}

const struct command calibrate_command = {
	.name = "calibrate",
	.operand = "CAPTURE",
	.summary = "Find each channel's delay, with every probe on one clock",
	.example = "one-clock.sr -o bench.probes",
	.operand_need = REQUIRED,
	.file_need = OPTIONAL,
	.flags = calibrate_flags,
	.run = calibrate,
};
