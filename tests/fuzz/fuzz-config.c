/* Any text is refused with a reason, or gives a timing that any format prints and reads back. */
#include "base/text.h"
#include "fuzz/fuzz.h"
#include "support/dialect.h"
#include "videomode/syntax/code.h"

#include <math.h>

const char fuzz_name[] = "config";

static void check_axis(const struct psim_axis *back, const struct psim_axis *axis)
{
	g_assert(axis->active > 0 && axis->front >= 0 && axis->sync >= 0 && axis->back >= 0);
	g_assert(back->active == axis->active);
	/* The LTDC widens a sync of 0. */
	if (axis->sync > 0)
		g_assert(back->front == axis->front && back->sync == axis->sync &&
			 back->back == axis->back);
}

static double rounding_hz(const struct psim_dialect *format, double clock_hz)
{
	if (format == dialect_called("drm_display_mode"))
		return 500;
	return dialect_in(format, " fb.modes fb_videomode ") ? clock_hz / 100 : 0;
}

static void check_round_trip(const struct psim_config *config, const struct psim_dialect *format)
{
	const struct psim_timing *timing = &config->timing;
	g_autofree char *text = psim_config_print(timing, format, "fuzz", config->notes);
	g_autoptr(psim_config) back = psim_config_parse(text, "printed", NULL);

	/* CircuitPython widens a line to a multiple of 16. */
	if (format == dialect_called("circuitpython") && timing->horizontal.active % 16)
		return;
	g_assert(back && back->dialect == format);
	check_axis(&back->timing.horizontal, &timing->horizontal);
	check_axis(&back->timing.vertical, &timing->vertical);
	g_assert(!timing->clock_hz || fabs(back->timing.clock_hz - timing->clock_hz) <=
					      rounding_hz(format, timing->clock_hz));
	g_assert(!timing->hsync || back->timing.hsync == timing->hsync ||
		 format == dialect_called("esphome"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	g_autoptr(GError) error = NULL;
	g_autofree char *text = psim_text_decode(data, size, "fuzz", NULL);

	if (!text)
		return 0;

	const struct psim_code_source source = { text, "fuzz",
						 .select =
							 strstr(text, "chosen") ? "chosen" : NULL };
	g_autoptr(psim_config) config = psim_config_read(&source, &error);

	g_assert(!config != !error);
	/* One format for each text keeps the fuzzer fast. */
	if (config)
		check_round_trip(
			config,
			psim_dialect_at(size % g_strv_length((char **)psim_dialect_names())));
	return 0;
}
