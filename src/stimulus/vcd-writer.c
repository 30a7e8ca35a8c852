#include "stimulus/writer.h"

#include "base/text.h"

#include <math.h>

#define BUFFER_BYTES (1u << 18)

struct vcd {
	struct psim_outfile *file;
	GString *text;
	uint32_t pins;
	unsigned int colour_bits;
	double ps_per_tick;
	gboolean started;
	uint32_t levels;
};

/* A colour's vector has the code of its bit 0. */
static char code_of(enum psim_pin pin)
{
	return (char)('A' + pin);
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	static const char *const names[] = { "CK", "HSYNC", "VSYNC", "ENAB", "RL", "UD" };
	struct vcd *vcd = data;
	const int channels = __builtin_popcountll(bus->probed);

	vcd->pins = (uint32_t)bus->probed;
	vcd->colour_bits = (unsigned int)__builtin_popcount(vcd->pins & 0xff);
	vcd->ps_per_tick = psim_tick_seconds(bus->tick, PSIM_VCD_TICKS_PER_S);
	g_string_append(vcd->text,
			"$version panelsim " PACKAGE_VERSION " $end\n$comment Synthetic. $end\n");
	/* As libsigrok states a rate, so that readers take these times as sampled. */
	if (bus->on_grid)
		psim_text_append(vcd->text,
				 "$comment Acquisition with %d/%d channels at %s Hz $end\n",
				 channels, channels,
				 psim_number_label(1 / psim_tick_seconds(bus->tick, 1), 12).text);
	g_string_append(vcd->text, "$timescale 1ps $end\n$scope module panel $end\n");
	for (enum psim_pin pin = PSIM_PIN_CK; pin < PSIM_PIN_BLEN; pin++)
		if (vcd->pins & PSIM_BIT(pin))
			psim_text_append(vcd->text, "$var wire 1 %c %s $end\n", code_of(pin),
					 names[pin - PSIM_PIN_CK]);
	for (unsigned int colour = 0; colour < PSIM_COLOURS; colour++)
		psim_text_append(vcd->text, "$var wire %u %c %c [%u:0] $end\n", vcd->colour_bits,
				 code_of(psim_pin_colour(colour, 0)), "RGB"[colour],
				 vcd -> colour_bits - 1);
	g_string_append(vcd->text, "$upscope $end\n$enddefinitions $end\n");
	return TRUE;
}

static void put_time(struct vcd *vcd, int64_t tick)
{
	char digits[24];
	size_t at = sizeof(digits);
	uint64_t ps = (uint64_t)llround((double)tick * vcd->ps_per_tick);

	digits[--at] = '\n';
	do
		digits[--at] = (char)('0' + ps % 10);
	while (ps /= 10);
	digits[--at] = '#';
	g_string_append_len(vcd->text, digits + at, (gssize)(sizeof(digits) - at));
}

static void put_changes(struct vcd *vcd, uint32_t changed)
{
	GString *text = vcd->text;

	while (changed) {
		const enum psim_pin pin = psim_pins_first(changed);
		const gboolean vector = pin < PSIM_PIN_CK;
		const enum psim_pin first =
			vector ? psim_pin_colour((unsigned int)pin / PSIM_MAX_COLOUR_BITS, 0) : pin;

		if (vector)
			g_string_append_c(text, 'b');
		for (unsigned int bit = vector ? vcd->colour_bits : 1; bit-- > 0;)
			g_string_append_c(text, vcd->levels >> first >> bit & 1 ? '1' : '0');
		if (vector)
			g_string_append_c(text, ' ');
		g_string_append_c(text, code_of(first));
		g_string_append_c(text, '\n');
		changed &= ~((vector ? 0xffU : 1U) << first);
	}
}

static gboolean flush(struct vcd *vcd, GError **error)
{
	const gboolean written =
		psim_outfile_write(vcd->file, vcd->text->str, vcd->text->len, error);

	g_string_truncate(vcd->text, 0);
	return written;
}

static gboolean put_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	struct vcd *vcd = data;

	for (size_t i = 0; i < count; i++) {
		const uint32_t changed = vcd->started ? edges[i].levels ^ vcd->levels : vcd->pins;

		vcd->started = TRUE;
		vcd->levels = edges[i].levels;
		if (changed)
			put_time(vcd, edges[i].tick);
		put_changes(vcd, changed);
	}
	return vcd->text->len < BUFFER_BYTES || flush(vcd, error);
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	put_time(data, end_tick);
	return flush(data, error);
}

static void vcd_free(void *data)
{
	g_string_free(((struct vcd *)data)->text, TRUE);
	g_free(data);
}

struct psim_writer psim_vcd_writer(struct psim_outfile *file)
{
	struct vcd *vcd = g_new0(struct vcd, 1);

	vcd->file = file;
	vcd->text = g_string_new(NULL);
	return (struct psim_writer){ { begin, put_edges, NULL, end, .data = vcd }, vcd_free };
}
