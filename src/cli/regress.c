#include "cli/cli.h"

static const struct flag flags[] = {
	{ "panel", "PANEL", "For new expectations, as are the flags that check takes too",
	  .use = FLAG_OPTION, .letter = 'p' },
	{ "junit", "FILE", "Write a JUnit test case for each capture", FLAG_OUTPUT,
	  .output = PSIM_OUTPUT_JUNIT },
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_regression_run(request->operand, request->options, error);
}

const struct command regress_command = {
	.name = "regress",
	.operand = "DIR",
	.summary = "Check stored captures against their expectations",
	.example = "captures --junit regress.xml",
	.operand_need = REQUIRED,
	.flags = flags,
	.run = run,
};
