#include "cli/cli.h"

static const struct flag flags[] = {
	PANEL_FLAG,
	{ "output", "FILE", "A capture (.sr, .vcd), or the picture alone (.png)", FLAG_FILE,
	  .letter = 'o' },
	{ "format", "NAME", "sr, vcd or png, where the name does not say", .use = FLAG_OPTION },
	{ "samplerate", "RATE", "By default a .sr gets enough to pass, and a VCD is exact",
	  .use = FLAG_OPTION },
	{ "timing", "FILE", "A configuration to follow, in place of the panel's typical timing",
	  .use = FLAG_OPTION },
	{ "clock", "RATE", "The pixel clock", .use = FLAG_OPTION },
	{ "tie", "PIN=LEVEL,...", "The levels of R/L and U/D", .use = FLAG_OPTION },
	{ .name = NULL },
};

static struct psim_result *run(const struct request *request, GError **error)
{
	return psim_capture_generate(request->file, request->panel, request->options, error);
}

const struct command generate_command = {
	.name = "generate",
	.summary = "Write a synthetic capture, or a test pattern",
	.example = "--panel TCG057QVLBA-G20 -o good.sr --pattern bars",
	.panel_need = REQUIRED,
	.file_need = REQUIRED,
	.flags = flags,
	.run = run,
};
