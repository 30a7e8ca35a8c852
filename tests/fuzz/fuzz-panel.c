/* Any text is refused with a reason, or gives a panel that the commands can work with. */
#include "base/text.h"
#include "fuzz/tiny.h"
#include "panel/panel.h"

const char fuzz_name[] = "panel";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *text = psim_text_decode(data, size, "fuzz", NULL);

	if (!text)
		return 0;

	g_autoptr(psim_panel) panel = psim_panel_parse(text, "fuzz", &error);
	g_autoptr(psim_options) options = psim_options_new();

	g_assert(!panel != !error);
	/* A large panel is only slower. */
	if (!panel || panel->width > 99 || panel->height > 99)
		return 0;
	settle(psim_panel_describe(panel), &error);
	settle(psim_capture_check(tiny_capture(), panel, NULL, &error), &error);
	psim_options_set(options, "as", "modeline", NULL);
	settle(psim_timing_suggest(panel, options, &error), &error);
	return 0;
}
