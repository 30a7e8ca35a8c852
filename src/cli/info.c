#include "cli/cli.h"

static const struct flag flags[] = {
	PANEL_FLAG,
	JSON_FLAG,
	{ "expect", "PNG", "The picture that was sent: say which bit each spare channel carries",
	  .use = FLAG_OPTION },
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_capture_describe(request->operand, request->panel, request->options, error);
}

const struct command info_command = {
	.name = "info",
	.operand = "CAPTURE",
	.summary = "Show what is in a capture, and how its channels would map",
	.example = "capture.sr",
	.operand_need = OPTIONAL,
	.panel_need = OPTIONAL,
	.flags = flags,
	.run = run,
};
