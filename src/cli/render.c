#include "cli/cli.h"

static const struct flag flags[] = {
	PANEL_FLAG,
	{ "output", "FILE", "The PNG; with --frame all, each frame's number is added", FLAG_FILE,
	  .letter = 'o' },
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_capture_render(request->operand, request->panel, request->file,
				   request->options, error);
}

const struct command render_command = {
	.name = "render",
	.operand = "CAPTURE",
	.summary = "Draw a capture's frames as the panel takes them",
	.example = "capture.sr --panel TCG057VGLBA-G20 -o frame.png --view raster",
	.operand_need = REQUIRED,
	.panel_need = REQUIRED,
	.file_need = REQUIRED,
	.flags = flags,
	.run = run,
};
