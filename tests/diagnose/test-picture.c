/* Findings from what the frames show. Colours are 0xBBGGRR, and the panel takes the top six bits.
 */
#include "support/findings.h"

#define WIDTH 320
#define HEIGHT 240
#define R(bit) (PSIM_PIN_R0 + (bit))
#define G(bit) (PSIM_PIN_G0 + (bit))
#define B(bit) (PSIM_PIN_B0 + (bit))
#define EIGHT_PROBES (PSIM_CK | PSIM_HSYNC | PSIM_VSYNC | PSIM_ENAB | 0x203020)

/* A source, and its faults. Zeros are sound. */
struct scene {
	uint32_t (*picture)(int x, int y);
	int frames;
	int late[4]; /* Pixels by which the stream is late at the end of each frame; */
	int slip_row;
	gboolean resumes; /* Each frame starts in its place. */ /* it becomes so in this row. */
	int right[4]; /* Each frame's scrolling, which wraps within the line. */
	int down;
	int stride;
	gboolean flipped;
	uint32_t (*wiring)(uint32_t colour); /* Gives the pins. */
	int crossed[2];
	int joined[2];
	char join; /* '&', '|', or '=' if the first wins. */
	uint32_t low;
	uint32_t high;
	gboolean cut; /* The capture starts and ends in mid-frame. */
	gboolean unexpected; /* No picture is given. */
};

/* Smooth, with grain in the low bits. */
static uint32_t photo(int x, int y)
{
	const int red = (x * x + 2 * y * y) / 900;
	const int green = ABS((x + 3 * y) % 480 - 240);
	const int blue = 240 - (x * y) / 330;

	return (uint32_t)(red | green << 8 | blue << 16) ^ (bus_pixel(2 * x, y, 3));
}

static uint32_t bars(int x, int y G_GNUC_UNUSED)
{
	static const uint32_t colours[] = { 0xffffff, 0x00ffff, 0xffff00, 0x00ff00,
					    0xff00ff, 0x0000ff, 0xff0000, 0 };

	return colours[x / 40];
}

static uint32_t red(int x G_GNUC_UNUSED, int y G_GNUC_UNUSED)
{
	return 0xff;
}

static uint32_t sprite(int x, int y)
{
	return x >= 100 && x < 130 && y >= 100 && y < 130 ? photo(x, y) : 0;
}

static uint32_t top_six(uint32_t colour)
{
	return colour >> 2 & 0x3f3f3f;
}

static uint32_t colour_at(const struct scene *scene, int frame, int x, int y)
{
	const int late = y >= scene->slip_row	    ? scene->late[frame]
			 : frame && !scene->resumes ? scene->late[frame - 1]
						    : 0;
	const int column = (x - scene->right[frame] + WIDTH) % WIDTH;
	const int index = ((y - scene->down) * (WIDTH + scene->stride) +
			   (scene->flipped ? WIDTH - 1 - column : column) - late + WIDTH * HEIGHT) %
			  (WIDTH * HEIGHT);

	return scene->picture(index % WIDTH, index / WIDTH);
}

static uint32_t with_level(uint32_t pins, int pin, uint32_t level)
{
	return (pins & ~PSIM_BIT(pin)) | (level & 1) << pin;
}

static uint32_t send(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const struct scene *scene = bus->data;
	const int x = at.clock - bus->first_clock;
	const int y = at.line - bus->first_line;
	uint32_t pins = 0;

	if (x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT && at.frame >= 0 && at.frame < bus->frames)
		pins = scene->wiring(colour_at(scene, at.frame, x, y));
	pins = with_level(with_level(pins, scene->crossed[0], pins >> scene->crossed[1]),
			  scene->crossed[1], pins >> scene->crossed[0]);

	const uint32_t a = pins >> scene->joined[0];
	const uint32_t b = pins >> scene->joined[1];
	const uint32_t both = scene->join == '&' ? a & b : a | (scene->join == '|' ? b : 0);

	pins = with_level(with_level(pins, scene->joined[0], both), scene->joined[1], both);
	return (levels & ~PSIM_DATA) | (pins & ~scene->low) | scene->high;
}

static void save(uint32_t (*picture)(int x, int y), const char *path)
{
	g_autoptr(psim_image) image = psim_image_new(WIDTH, HEIGHT);

	for (int i = 0; i < WIDTH * HEIGHT; i++) {
		const uint32_t colour = picture(i % WIDTH, i / WIDTH);

		image->pixels[i] = (struct psim_pixel){
			{ (uint8_t)colour, (uint8_t)(colour >> 8), (uint8_t)(colour >> 16) }, 0xff
		};
	}
	assert_true(psim_png_save(image, path, NULL, NULL));
}

static struct psim_result *check_scene(struct bus bus, uint32_t probed, struct scene scene)
{
	static uint32_t (*saved)(int x, int y);
	const char *path = scratch_path("expected.png");
	g_autofree char *option = g_strconcat("expect=", path, NULL);

	scene.picture = scene.picture ? scene.picture : photo;
	scene.wiring = scene.wiring ? scene.wiring : top_six;
	if (saved != scene.picture)
		save(scene.picture, path);
	saved = scene.picture;
	bus.frames = MAX(scene.frames, 1);
	bus.alter = send;
	bus.data = &scene;

	const char *options = scene.unexpected ? NULL : option;

	if (probed != EVERY_PIN)
		return check_sampled(QVGA, &bus, 100e6, probed, options);

	g_autoptr(GArray) edges = bus_edges(&bus);
	const unsigned int cut = scene.cut ? edges->len / (unsigned int)bus.frames / 3 : 0;

	g_array_remove_range(g_array_set_size(edges, edges->len - cut), 0, cut);
	return check_edges(QVGA, edges, 0, probed, options);
}

#define SCENE(...) ((struct scene){ __VA_ARGS__ })
#define SHOW(...) check_scene(bus_for(QVGA), EVERY_PIN, SCENE(__VA_ARGS__))
#define WATCH(...) SHOW(.unexpected = TRUE, __VA_ARGS__)

/* With ENAB low, and the picture that far from the fixed start. */
static struct psim_result *show_displaced(int clocks, int lines, struct scene scene)
{
	struct bus bus = bus_for(QVGA);

	bus.enab_low = TRUE;
	bus.line_clocks = 430;
	bus.first_clock += clocks;
	bus.first_line += lines;
	return check_scene(bus, EVERY_PIN, scene);
}

TEST(the_right_picture_passes_and_an_unrelated_one_has_no_findings)
{
	const struct bus unrelated = bus_for(QVGA);
	g_autofree char *option = g_strconcat("expect=", scratch_path("expected.png"), NULL);
	struct psim_result *right = SHOW(.picture = photo);
	struct psim_result *wrong = check_bus(QVGA, &unrelated, option);

	assert_verdict(right, "picture.match", "pass");
	assert_findings(right, "");
	assert_fails(wrong, "picture.match");
	assert_findings(wrong, "");
}

TEST(an_offset_is_given_in_pixels_and_lines_with_the_porches_to_change)
{
	assert_findings(show_displaced(5, 2, SCENE(.picture = photo)), "picture-offset",
			"5 pixels right and 2 lines down",
			"Move 5 from hback-porch to hfront-porch",
			"Move 2 from vback-porch to vfront-porch");
	assert_findings(show_displaced(-1, 0, SCENE(.picture = photo)), "picture-offset",
			"lies 1 pixel left of", "Move 1 from hfront-porch to hback-porch");
	assert_findings(show_displaced(20, 1, SCENE(.picture = bars)), "picture-offset",
			"20 pixels right and 1 line down");
	assert_findings(show_displaced(30, 3, SCENE(.picture = photo)),
			"porch-includes-sync, porch-includes-sync, picture-offset",
			"Take 30 off hback-porch", "Take 3 off vback-porch");
}

TEST(an_offset_that_wraps_is_found_too)
{
	assert_findings(SHOW(.right = { 100 }, .down = 30), "picture-offset",
			"100 pixels right and 30 lines down", "start address");
	assert_findings(SHOW(.late = { 316 }), "picture-drift", "4 pixels left and 1 line down");
}

TEST(a_fault_of_the_signal_is_not_blamed_on_the_picture)
{
	struct bus bus = bus_for(QVGA);

	bus.inverted = PSIM_ENAB;
	assert_findings(check_scene(bus, EVERY_PIN, SCENE(.picture = photo)), "inverted-enab");
	bus.inverted = PSIM_HSYNC;
	bus.enab_low = TRUE;
	assert_findings(check_scene(bus, EVERY_PIN, SCENE(.picture = photo)), "inverted-hsync");
}

TEST(mirrored_names_the_pin_unless_the_source_undoes_it)
{
	struct bus bus = bus_for(QVGA);

	assert_findings(SHOW(.flipped = TRUE), "mirrored", "The source sends", "tie R/L high");
	bus.steady_levels = PSIM_RL | PSIM_UD;
	assert_findings(check_scene(bus, EVERY_PIN, SCENE(.flipped = TRUE)), "");
	assert_findings(check_scene(bus, EVERY_PIN, SCENE(.picture = bars)), "mirrored",
			"because R/L is high", "Tie R/L low");
	bus.steady_levels = 0;
	assert_findings(check_scene(bus, EIGHT_PROBES | PSIM_UD, SCENE(.picture = photo)),
			"mirrored", "top to bottom, because U/D is low");
}

TEST(a_wrong_stride_shears_the_picture_either_way)
{
	assert_findings(SHOW(.stride = 1), "sheared", "1 pixel further left", "1 pixel longer");
	assert_findings(SHOW(.stride = -16), "sheared", "16 pixels shorter");
	assert_findings(SHOW(.stride = 192), "sheared", "192 pixels longer");
	assert_findings(SHOW(.picture = bars, .stride = 8), "sheared", "8 pixels longer");
	assert_findings(SHOW(.picture = red, .stride = 8), "");
}

static uint32_t bgr(uint32_t colour)
{
	return top_six(GUINT32_SWAP_LE_BE(colour) >> 8);
}

TEST(swapped_colours_show_in_any_picture_but_one_crossed_pair_is_not_that)
{
	assert_findings(SHOW(.wiring = bgr), "swapped-colours",
			"R0-R5 carry blue, and B0-B5 carry red");
	assert_findings(check_scene(bus_for(QVGA), EIGHT_PROBES, SCENE(.wiring = bgr)),
			"swapped-colours");
	assert_findings(SHOW(.crossed = { R(5), B(5) }), "swapped-pins", "wires of R5 and B5");
	assert_findings(SHOW(.picture = bars, .wiring = bgr), "swapped-colours");
	assert_findings(SHOW(.picture = red, .wiring = bgr), "swapped-colours");
}

static uint32_t green_reversed(uint32_t colour)
{
	uint32_t pins = top_six(colour);

	for (int bit = 0; bit < 6; bit++)
		pins = with_level(pins, G(bit), top_six(colour) >> G(5 - bit));
	return pins;
}

TEST(swapped_pins_are_named_where_the_picture_tells_them_apart)
{
	assert_findings(SHOW(.crossed = { G(1), G(4) }), "swapped-pins", "wires of G1 and G4");
	assert_findings(check_scene(bus_for(QVGA), EIGHT_PROBES, SCENE(.crossed = { G(1), G(4) })),
			"swapped-pins", "G4 carries the bit of G1");
	assert_findings(SHOW(.wiring = green_reversed), "swapped-pins", "G0-G5 are in reverse");
	assert_findings(SHOW(.picture = bars, .crossed = { G(1), G(4) }), "");
}

TEST(a_pin_is_stuck_only_if_the_picture_needs_it_to_move)
{
	assert_findings(SHOW(.low = PSIM_BIT(G(3)), .high = PSIM_BIT(B(0))), "stuck-pin, stuck-pin",
			"low, though the picture needs otherwise: G3.",
			"high, though the picture needs otherwise: B0.");
	assert_findings(SHOW(.low = PSIM_BIT(R(0)) | PSIM_BIT(B(0))), "rgb565-source",
			"R0, B0, are low");
	assert_findings(SHOW(.picture = red, .low = PSIM_BIT(G(3))), "");
}

TEST(a_bridge_may_give_the_and_the_or_or_one_of_its_pins)
{
	for (const char *join = "&|="; *join; join++)
		assert_findings(SHOW(.joined = { G(2), G(3) }, .join = *join), "bridged-pins", "G2",
				"G3", "solder bridge");
	assert_findings(SHOW(.picture = bars, .joined = { R(5), G(0) }, .join = '&'),
			"bridged-pins", "R5 and G0");
	assert_findings(SHOW(.picture = bars, .joined = { G(2), G(3) }, .join = '&'), "");
}

static uint32_t low_six(uint32_t colour)
{
	return colour & 0x3f3f3f;
}

static uint32_t low_six_of_565(uint32_t colour)
{
	return colour & 0x383c38;
}

static uint32_t low_565(uint32_t colour)
{
	return (colour >> 3 & 0x1f001f) | (colour >> 2 & 0x3f00);
}

static uint32_t word_565(uint32_t colour)
{
	return (colour >> 3 & 0x1f) << 11 | (colour >> 10 & 0x3f) << 5 | colour >> 19;
}

static uint32_t packed_565(uint32_t colour)
{
	const uint32_t word = word_565(colour);

	return word >> 12 | (word >> 6 & 0x3f) << 8 | (word & 0x3f) << 16;
}

static uint32_t byte_swapped_565(uint32_t colour)
{
	const uint32_t word = GUINT16_SWAP_LE_BE((uint16_t)word_565(colour));

	return word >> 11 << 1 | (word >> 5 & 0x3f) << 8 | (word & 0x1f) << 17;
}

TEST(shifted_bits_are_found_in_each_usual_form)
{
	assert_findings(SHOW(.wiring = low_six), "shifted-bits", "R0-R5, G0-G5, B0-B5",
			"low bits of eight");
	assert_findings(SHOW(.wiring = low_six_of_565), "shifted-bits", "low bits of eight");
	assert_findings(check_scene(bus_for(QVGA), EIGHT_PROBES, SCENE(.wiring = low_six)),
			"shifted-bits", "R5, G4-G5, B5");
	assert_findings(SHOW(.wiring = low_565), "shifted-bits", "R0-R5, B0-B5", "RGB565");
	assert_findings(SHOW(.wiring = packed_565), "shifted-bits", "packed RGB565 word, from B0");
	assert_findings(SHOW(.wiring = byte_swapped_565), "shifted-bits", "two bytes");
	assert_findings(SHOW(.picture = bars, .wiring = low_six), "");
}

TEST(two_faults_at_once_are_both_named)
{
	assert_findings(SHOW(.crossed = { R(1), R(2) }, .low = PSIM_BIT(B(4))),
			"stuck-pin, swapped-pins", "B4", "R1 and R2");
	assert_findings(SHOW(.wiring = bgr, .high = PSIM_BIT(R(2))), "swapped-colours, stuck-pin");
	assert_findings(SHOW(.wiring = bgr, .flipped = TRUE), "swapped-colours, mirrored");
	assert_findings(show_displaced(5, 2, SCENE(.low = PSIM_BIT(G(3)))),
			"stuck-pin, picture-offset", "G3", "5 pixels right and 2 lines down");
}

TEST(an_underrun_shows_in_two_frames_or_in_one_that_was_expected)
{
	assert_findings(WATCH(.frames = 2, .late = { 0, 7 }, .slip_row = 100), "picture-drift",
			"7 pixels right near row 100 of frame 1", "FIFO");
	assert_findings(WATCH(.frames = 2, .late = { -400, -400 }, .slip_row = 100),
			"picture-drift", "80 pixels left and 1 line up near row 98 of frame 0");
	assert_findings(WATCH(.frames = 2, .late = { 0, 7 }), "picture-drift", "by frame 1");
	assert_findings(SHOW(.late = { 7 }, .slip_row = 100), "picture-drift",
			"row 100 of frame 0");
	assert_findings(SHOW(.frames = 3, .late = { 0, 7, 7 }, .slip_row = 100), "picture-drift");
	assert_findings(WATCH(.picture = bars, .frames = 3, .late = { 0, 7, 7 }, .slip_row = 100),
			"picture-drift", "7 pixels right");
}

TEST(a_jump_is_a_drift_if_the_picture_is_still_before_or_after_it)
{
	assert_findings(WATCH(.frames = 3, .right = { 0, 9, 9 }), "picture-drift",
			"9 pixels right by frame 1, and wraps");
	assert_findings(WATCH(.frames = 3, .right = { 0, 0, 9 }), "picture-drift", "by frame 2");
}

TEST(frames_that_the_capture_cuts_off_count_too)
{
	assert_findings(WATCH(.cut = TRUE, .frames = 3, .late = { 0, 0, 7 }, .slip_row = 100),
			"picture-drift", "7 pixels right near row 100");
	assert_findings(WATCH(.cut = TRUE, .frames = 4, .right = { 0, 0, 9, 9 }), "picture-drift",
			"9 pixels right by frame 2");
	assert_findings(WATCH(.cut = TRUE, .frames = 3, .right = { 0, 4, 8 }), "");
}

TEST(scrolling_a_moving_sprite_and_a_slip_that_mends_are_no_drift)
{
	assert_findings(WATCH(.frames = 2, .right = { 0, 4 }), "");
	assert_findings(WATCH(.frames = 4, .right = { 0, 4, 8, 12 }), "");
	assert_findings(WATCH(.frames = 3, .late = { 0, 4, 8 }), "");
	assert_findings(WATCH(.frames = 4, .late = { 0, 0, 7, 0 }), "");
	assert_findings(WATCH(.picture = sprite, .frames = 3, .right = { 0, 9, 9 }), "");
}

/* The picture is not the same at its two sides, so nothing comes round. */
static uint32_t pan(const struct bus *bus, struct bus_position at, uint32_t levels)
{
	const int *step = bus->data;
	const int moved = at.frame >= 2;

	return levels & PSIM_ENAB ? (levels & ~PSIM_DATA) | bus_pixel(at.clock + moved * step[0],
								      at.line + moved * step[1], 6)
				  : levels;
}

TEST(a_console_that_scrolls_once_or_a_chart_that_steps_is_no_drift)
{
	static int steps[][2] = { { 0, 12 }, { 2, 0 }, { 30, 0 } };
	struct bus bus = bus_for(QVGA);

	bus.frames = 4;
	bus.alter = pan;
	for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
		bus.data = steps[i];
		assert_findings(check_bus(QVGA, &bus, NULL), "");
	}
}

TEST(a_slip_that_each_frame_has_or_near_the_start_is_no_starvation)
{
	assert_findings(SHOW(.frames = 2, .late = { 7, 7 }, .slip_row = 4, .resumes = TRUE),
			"picture-offset", "same in every frame", "turn that off");
	assert_findings(SHOW(.late = { 7 }, .slip_row = 4), "picture-offset",
			"near the frame's start", "turn that off");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_right_picture_passes_and_an_unrelated_one_has_no_findings),
		cmocka_unit_test(an_offset_is_given_in_pixels_and_lines_with_the_porches_to_change),
		cmocka_unit_test(an_offset_that_wraps_is_found_too),
		cmocka_unit_test(a_fault_of_the_signal_is_not_blamed_on_the_picture),
		cmocka_unit_test(mirrored_names_the_pin_unless_the_source_undoes_it),
		cmocka_unit_test(a_wrong_stride_shears_the_picture_either_way),
		cmocka_unit_test(
			swapped_colours_show_in_any_picture_but_one_crossed_pair_is_not_that),
		cmocka_unit_test(swapped_pins_are_named_where_the_picture_tells_them_apart),
		cmocka_unit_test(a_pin_is_stuck_only_if_the_picture_needs_it_to_move),
		cmocka_unit_test(a_bridge_may_give_the_and_the_or_or_one_of_its_pins),
		cmocka_unit_test(shifted_bits_are_found_in_each_usual_form),
		cmocka_unit_test(two_faults_at_once_are_both_named),
		cmocka_unit_test(an_underrun_shows_in_two_frames_or_in_one_that_was_expected),
		cmocka_unit_test(a_jump_is_a_drift_if_the_picture_is_still_before_or_after_it),
		cmocka_unit_test(frames_that_the_capture_cuts_off_count_too),
		cmocka_unit_test(scrolling_a_moving_sprite_and_a_slip_that_mends_are_no_drift),
		cmocka_unit_test(a_console_that_scrolls_once_or_a_chart_that_steps_is_no_drift),
		cmocka_unit_test(a_slip_that_each_frame_has_or_near_the_start_is_no_starvation),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
