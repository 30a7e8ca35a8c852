#include "support/streaming.h"

#define CK PSIM_PIN_CK
#define HS PSIM_PIN_HSYNC
#define VS PSIM_PIN_VSYNC
#define DE PSIM_PIN_ENAB
#define NC PSIM_PIN_NONE
#define R(bit) (enum psim_pin)(PSIM_PIN_R0 + (bit))
#define G(bit) (enum psim_pin)(PSIM_PIN_G0 + (bit))
#define B(bit) (enum psim_pin)(PSIM_PIN_B0 + (bit))
/* Two arguments: the pin of each channel, and how many there are. */
#define PROBES(...)                             \
	(const enum psim_pin[]){ __VA_ARGS__ }, \
		sizeof((const enum psim_pin[]){ __VA_ARGS__ }) / sizeof(enum psim_pin)

enum picture {
	NOISE,
	BLACK,
	BARS,
	RAMP,
	CHEQUERS,
	COLUMN,
	BORDER,
	WHITE,
	PICTURES
};

static uint32_t paint(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const uint32_t white = psim_pins_data(6);
	const int x = at.clock - bus->first_clock;
	const int y = at.line - bus->first_line;
	const uint32_t bar = 7 - (uint32_t)(x * 8 / bus->width);
	const uint32_t pixels[] = {
		[NOISE] = levels & white,
		[BARS] = (bar >> 1 & 1) * 0x3f | (bar >> 2 & 1) * 0x3f00 | (bar & 1) * 0x3f0000,
		[RAMP] = (uint32_t)(x * 64 / bus->width) * 0x010101,
		[CHEQUERS] = (x + y) % 2 ? white : 0,
		[COLUMN] = x / 10 == 12 ? white : 0,
		[BORDER] = !x || x == bus->width - 1 || !y || y == bus->height - 1 ? white : 0,
		[WHITE] = white,
	};

	if (x < 0 || x >= bus->width || y < 0 || y >= bus->height)
		return levels;
	return (levels & ~white) | pixels[*(const enum picture *)bus->data];
}

/* A capture of QVGA. With no lines given, it holds all of one frame. */
struct scene {
	enum picture picture;
	double rate_hz; /* 24 MS/s unless given. */
	uint32_t inverted;
	gboolean enab_low;
	int frames;
	int from_line;
	int lines;
};

static GArray *film(struct scene scene)
{
	struct bus bus = bus_for("TCG057QVLBA");
	const double rate_hz = scene.rate_hz > 0 ? scene.rate_hz : 24e6;

	bus.period_ps = 158730;
	bus.inverted = scene.inverted;
	bus.enab_low = scene.enab_low;
	bus.frames = MAX(scene.frames, 1);
	bus.alter = paint;
	bus.data = &scene.picture;

	g_autoptr(GArray) edges = bus_edges(&bus);
	const guint line_edges = 2 * 400;

	/* Two lines come before the frame. Start in the middle of one. */
	if (scene.lines) {
		g_array_remove_range(edges, 1, (guint)(scene.from_line + 2) * line_edges + 301);
		g_array_set_size(edges, MIN(edges->len, (guint)scene.lines * line_edges));
	}

	GArray *samples = bus_sample(edges, rate_hz, 0.3);

	return scene.lines ? g_array_remove_index(samples, 0) : samples;
}

static struct streaming *infer(const GArray *samples, const enum psim_pin *pins, size_t channels,
			       const char *more)
{
	g_autofree char *options =
		g_strdup_printf("format=binary channels=%zu samplerate=24MHz%s", channels, more);
	g_autoptr(GError) error = NULL;
	struct streaming *streaming =
		streaming_load(raw_file("bus.bin", samples, pins, channels), options, &error);

	if (!streaming)
		assert_error(&error, PSIM_ERROR_WIRING, "say so with --map");
	return streaming;
}

/* @expected is "" where the answer must be to ask for --map. */
static void assert_inferred(struct scene scene, const enum psim_pin *pins, size_t channels,
			    const char *expected)
{
	g_autoptr(GArray) samples = film(scene);
	g_autoptr(test_streaming) streaming = infer(samples, pins, channels, "");

	assert_string_equal(streaming ? streaming->wires : "", expected);
}

TEST(controls_are_found_under_any_picture)
{
	for (enum picture picture = 0; picture < WHITE; picture++)
		assert_inferred((struct scene){ .picture = picture },
				PROBES(R(5), HS, G(5), CK, B(5), DE, VS, G(0)),
				"CK=3 HSYNC=1 VSYNC=6 ENAB=5");
}

TEST(sixteen_channels_may_come_in_any_order_and_polarity)
{
	assert_inferred(
		(struct scene){ .picture = BARS, .inverted = PSIM_HSYNC | PSIM_VSYNC | PSIM_ENAB },
		PROBES(DE, R(5), R(4), R(3), NC, G(5), G(4), G(3), B(5), VS, B(4), B(3),
		       PSIM_PIN_UD, NC, HS, CK),
		"CK=15 HSYNC=14 VSYNC=9 ENAB=0");
}

TEST(the_map_that_fixes_them_is_printed)
{
	g_autoptr(GArray) samples = film((struct scene){ .from_line = -2, .lines = 40 });
	g_autoptr(test_streaming) streaming = infer(samples, PROBES(VS, DE, R(5), HS, CK), "");

	assert_contains(streaming->warnings, "inferred");
	assert_contains(streaming->warnings, "--map CK=4,HSYNC=3,VSYNC=0,ENAB=1\n");
}

/* With no channel called ENAB, and that of @pin called LCD_EN. */
static struct run check_renamed(const char *pin)
{
	return run_shell(
		"panelsim generate -p TCG057Q -o - | sed 's/ %s / LCD_EN /; s/ ENAB / spare /' | panelsim check - -p TCG057Q",
		pin);
}

TEST(a_bare_enable_is_enab_only_if_it_moves_like_one)
{
	assert_contains(check_renamed("ENAB").out, "--map ENAB=panel.LCD_EN");
	assert_lacks(check_renamed("UD").out, "LCD_EN");
}

TEST(white_cannot_be_told_from_enab)
{
	g_autoptr(GArray) samples = film((struct scene){ .picture = WHITE });
	g_autoptr(test_streaming) doubtful = infer(samples, PROBES(CK, HS, VS, DE, R(5)), "");
	g_autoptr(test_streaming) helped =
		infer(samples, PROBES(CK, HS, VS, DE, R(5)), " map=R5=4");

	assert_string_equal(doubtful->wires, "CK=0 HSYNC=1 VSYNC=2");
	assert_contains(doubtful->warnings, "ENAB could be 3 or 4");
	assert_string_equal(helped->wires, "CK=0 HSYNC=1 VSYNC=2 ENAB=3 R5=4");
}

TEST(a_pin_that_is_missing_has_no_stand_in)
{
	assert_inferred((struct scene){ .picture = CHEQUERS }, PROBES(R(5), HS, VS, DE),
			"HSYNC=1 VSYNC=2 ENAB=3");
	assert_inferred((struct scene){ .picture = BARS, .enab_low = TRUE },
			PROBES(CK, HS, VS, DE, R(5), G(5), B(5)), "CK=0 HSYNC=1 VSYNC=2");
	assert_inferred((struct scene){ .picture = RAMP }, PROBES(R(5), R(4), DE, CK),
			"CK=3 ENAB=2");
	assert_inferred((struct scene){ .picture = NOISE }, PROBES(VS, HS), "HSYNC=1 VSYNC=0");
}

TEST(a_few_lines_give_what_they_show)
{
	assert_inferred((struct scene){ .picture = BARS, .from_line = 50, .lines = 8 },
			PROBES(G(5), VS, DE, HS, CK, R(5)), "CK=4 HSYNC=3 ENAB=2");
	assert_inferred((struct scene){ .picture = COLUMN, .from_line = 50, .lines = 8 },
			PROBES(G(5), DE, CK), "CK=2 ENAB=1");
	assert_inferred((struct scene){ .picture = BARS, .from_line = 50, .lines = 2 },
			PROBES(G(5), VS, DE, HS, CK), "");
}

TEST(an_aliased_clock_does_not_mislead)
{
	/* CK is at 6.3 MHz, and so shows at 300 kHz, at 50 kHz, and at 10 kHz. */
	assert_inferred((struct scene){ .rate_hz = 6e6 }, PROBES(CK, HS, VS, DE),
			"CK=0 HSYNC=1 VSYNC=2 ENAB=3");
	assert_inferred((struct scene){ .rate_hz = 6.25e6, .frames = 5 }, PROBES(CK, HS, VS, DE),
			"HSYNC=1 VSYNC=2 ENAB=3");
	assert_inferred((struct scene){ .rate_hz = 6.29e6 }, PROBES(CK, HS, VS, DE),
			"HSYNC=1 VSYNC=2 ENAB=3");
}

TEST(colours_alone_or_with_vsync_are_no_raster)
{
	assert_inferred((struct scene){ .picture = BARS }, PROBES(R(5), G(5), B(5)), "");
	assert_inferred((struct scene){ .picture = NOISE, .frames = 5 }, PROBES(CK, VS, R(5)), "");
}

/* Each control three times in four, with colours among them. */
static void choose_probes(GRand *random, enum psim_pin pins[8])
{
	for (int i = 0; i < 8; i++) {
		const int place = g_rand_int_range(random, 0, i + 1);
		const enum psim_pin colour = psim_pin_colour((guint)i % 3, 5 - (guint)i / 3);
		const gboolean probed = g_rand_int_range(random, 0, 4) > 0;

		pins[i] = pins[place];
		pins[place] = i < 4 && probed	       ? (enum psim_pin)(CK + i)
			      : g_rand_boolean(random) ? colour
						       : NC;
	}
}

static void assert_no_wrong_guess(GRand *random, const struct scene *scene, const GArray *samples)
{
	enum psim_pin pins[8] = { 0 };

	choose_probes(random, pins);

	g_autoptr(test_streaming) streaming = infer(samples, pins, 8, "");

	for (enum psim_pin pin = 0; streaming && pin < PSIM_PIN_COUNT; pin++) {
		const char *source = streaming->summary->wires[pin].source;
		const enum psim_pin truth = source ? pins[*source - '0'] : pin;

		if (truth != pin)
			fail_msg("%s was taken for %s under picture %d", psim_pin_name(truth),
				 psim_pin_name(pin), scene->picture);
	}
}

TEST(no_choice_of_probes_gives_a_wrong_guess)
{
	g_autoptr(GRand) random = g_rand_new_with_seed(7);

	for (int i = 0; i < 14; i++) {
		struct scene scene = { .picture = (enum picture)(i % WHITE) };

		scene.rate_hz = g_rand_double_range(random, 4e6, 40e6);
		scene.inverted = g_rand_int(random) & (PSIM_HSYNC | PSIM_VSYNC);
		scene.enab_low = g_rand_int_range(random, 0, 5) == 0;
		scene.from_line = g_rand_int_range(random, -2, 200);
		scene.lines = g_rand_int_range(random, 0, 4) ? g_rand_int_range(random, 3, 90) : 0;

		g_autoptr(GArray) samples = film(scene);

		for (int try = 0; try < 6; try++)
			assert_no_wrong_guess(random, &scene, samples);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(controls_are_found_under_any_picture),
		cmocka_unit_test(sixteen_channels_may_come_in_any_order_and_polarity),
		cmocka_unit_test(the_map_that_fixes_them_is_printed),
		cmocka_unit_test(a_bare_enable_is_enab_only_if_it_moves_like_one),
		cmocka_unit_test(white_cannot_be_told_from_enab),
		cmocka_unit_test(a_pin_that_is_missing_has_no_stand_in),
		cmocka_unit_test(a_few_lines_give_what_they_show),
		cmocka_unit_test(an_aliased_clock_does_not_mislead),
		cmocka_unit_test(colours_alone_or_with_vsync_are_no_raster),
		cmocka_unit_test(no_choice_of_probes_gives_a_wrong_guess),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
