#include "cli/cli.h"

static const struct flag flags[] = {
	{ "png", "FILE", "Draw one frame, blanking and all", FLAG_OUTPUT,
	  .output = PSIM_OUTPUT_PNG },
	JSON_FLAG,
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_capture_measure(request->operand, request->options, error);
}

const struct command measure_command = {
	.name = "measure",
	.operand = "CAPTURE",
	.summary = "Measure any raster bus, with no panel",
	.example = "capture.sr --png raster.png --as devicetree",
	.operand_need = OPTIONAL,
	.flags = flags,
	.run = run,
};
