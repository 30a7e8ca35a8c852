/* Any capture is judged or refused. A first line such as "?from=1us details" gives options. */
#include "fuzz/tiny.h"
#include "panel/panel.h"

const char fuzz_name[] = "check";

static const char panel_text[] =
	"[panel]\nformat=1\nname=tiny\nwidth=4px\nheight=2px\ncolour-bits=6\n"
	"[input]\nlatch-edge=falling\nhsync-active=low\nvsync-active=low\nenab-active=high\n"
	"rl-normal=low\nud-normal=high\nfirst-clock=2clk\nfirst-line=1line\n"
	"[clock.frequency]\nmax=20MHz\n[clock.duty]\nmin=40%\nmax=60%\n"
	"[data.setup]\nmin=10ns\n[data.hold]\nmin=10ns\n[hsync.setup]\nmin=10ns\n"
	"[hsync.period]\nmin=7clk\n[hsync.period-time]\nmin=1us\n[hsync.width]\nmin=1clk\n"
	"[enab.width]\nmax=TH-2clk\n[enab.start]\nmin=2clk\n[enab.idle]\nmax=0lines\n"
	"[vsync.period]\nmin=4lines\n[vsync.width]\nmin=1line\n[vsync.delay]\nmin=0ns\n"
	"[display.first-line]\nmin=1line\n[display.columns]\nmin=4clk\n[display.lines]\nmin=2lines\n"
	"[supply.vdd]\nmin=3V\nmax=3.6V\n[supply.ripple]\nmax=0.1V\n"
	"[signal.levels]\nmin=-0.3V\nlow-max=0.3VDD\nhigh-min=0.7VDD\nmax=6V\n";

static void set_options(struct psim_options *options, const char *line)
{
	g_auto(GStrv) pairs = g_strsplit(line, " ", 8);

	for (char **pair = pairs; *pair; pair++) {
		char *value = *pair;
		const char *name = strsep(&value, "=");
		const char *const safe[] = { "map",  "tie", "samplerate", "resolution", "clock",
					     "from", "to",  "details",	  "channels",	NULL };

		if (g_strv_contains(safe, name))
			psim_options_set(options, name, value, NULL);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const uint8_t *line_end = size && *data == '?' ? memchr(data, '\n', size) : NULL;
	const size_t skip = line_end ? (size_t)(line_end + 1 - data) : 0;
	g_autofree char *line = skip ? g_strndup((const char *)data + 1, skip - 2) : g_strdup("");
	const char *path = fuzz_file(data + skip, size - skip);
	g_autoptr(psim_options) options = psim_options_new();
	static struct psim_panel *panel;
	GError *error = NULL;

	if (!panel)
		panel = psim_panel_parse(panel_text, "tiny", &error);
	g_assert_no_error(error);
	set_options(options, line);
	settle(psim_capture_check(path, panel, options, &error), &error);
	return 0;
}
