/* Any text, as a probe file or after --map or --tie, wires a capture up or is refused. */
#include "capture/pinmap/wiring.h"
#include "api/options.h"
#include "fuzz/tiny.h"

const char fuzz_name[] = "probes";

static void wire_up(const char *option, const uint8_t *data, size_t size)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *text = g_strndup(size ? (const char *)data : "", size);
	g_autoptr(psim_options) options = psim_options_new();
	const struct psim_capture_request request = psim_options_request(options, "tiny", NULL);
	g_autoptr(psim_input) input = psim_input_open(tiny_capture(), FALSE, NULL);
	struct psim_opening opening = { .request = &request, .input = input };
	const struct psim_header *header = &opening.header;
	struct psim_wiring wiring = {
		.request = &request, .file = "tiny", .header = header, .warnings = warnings
	};

	psim_options_set(options, option, *option == 'p' ? fuzz_file(data, size) : text, NULL);

	const gboolean wired = psim_opening_start(&opening, &error) &&
			       psim_wiring_apply_options(&wiring, &error) &&
			       psim_wiring_match_names(&wiring, &opening, &error);

	g_assert(!wired != !error);
	for (const struct psim_link *link = wiring.links; link < wiring.links + PSIM_PIN_COUNT;
	     link++)
		g_assert(!psim_link_has_channel(link) ||
			 (link->channel < header->channels->len &&
			  link->bit < psim_wiring_channel(&wiring, link->channel)->width));
	psim_opening_clear(&opening);
	if (wired && *option == 'm')
		settle(psim_capture_describe(tiny_capture(), NULL, options, &error), &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	wire_up("probes", data, size);
	wire_up("map", data, size);
	wire_up("tie", data, size);
	return 0;
}
