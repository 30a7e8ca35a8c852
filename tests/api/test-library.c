/* What a program can ask of the library, through its public functions alone. */
#include "support/bus.h"
#include "support/test.h"

#define PANEL "TCG057QVLBA"

struct news {
	struct psim_options *options;
	unsigned int complete_frames;
	unsigned int violations;
	unsigned int frames_before_violation;
	uint8_t pixel[4];
	double value;
	gboolean cancels;
};

static void on_frame(const struct psim_frame_info *frame, void *data)
{
	struct news *news = data;

	if (frame->complete && !news->complete_frames++)
		memcpy(news->pixel, frame->rgba + (size_t)4 * (7 * 320 + 5), 4);
	if (news->cancels)
		psim_options_cancel(news->options);
}

static void cancel_if_complete(const struct psim_frame_info *frame, void *data)
{
	if (frame->complete)
		psim_options_cancel(((struct news *)data)->options);
}

static void on_violation(const struct psim_reading *violation, void *data)
{
	struct news *news = data;

	assert_string_equal(violation->row, "enab.setup");
	assert_string_equal(violation->pin, "ENAB");
	assert_in_range(violation->frame, 0, 1);
	assert_in_range(violation->line, 18, 18 + 239);
	assert_true(violation->clock == 68 || violation->clock == 68 + 320);
	if (!news->violations++)
		news->frames_before_violation = news->complete_frames;
	news->value = violation->value;
}

/* Half a cycle is 80 ns, so ENAB has 10 ns of setup against a limit of 12. */
static struct psim_result *run_late_enab(struct psim_options *options, uint32_t unknown)
{
	struct bus bus = bus_for(PANEL);
	g_autoptr(psim_panel) panel = psim_panel_load(PANEL, NULL);
	struct psim_bench *bench = psim_bench_new(panel, 1000000000000, options, NULL);

	bus.frames = 2;
	bus.delays_ps[PSIM_PIN_ENAB] = 70000;

	g_autoptr(GArray) edges = bus_edges(&bus);

	for (const struct psim_edge *edge = (void *)edges->data;
	     edge < (struct psim_edge *)edges->data + edges->len; edge++)
		assert_true(psim_bench_set(bench, edge->tick, edge->levels, unknown, NULL));
	return psim_bench_finish(bench);
}

TEST(a_bench_tells_of_frames_and_violations_as_they_come)
{
	g_autoptr(psim_options) options = psim_options_new();
	struct news news = { .options = options };
	const uint32_t red = bus_pixel(5, 7, 6) & 0x3f;

	psim_options_on_frame(options, on_frame, &news);
	psim_options_on_violation(options, on_violation, &news);
	psim_result_free(run_late_enab(options, 0));
	assert_int_equal(news.complete_frames, 2);
	assert_int_equal(news.violations, 2 * 2 * 240);
	assert_int_equal(news.frames_before_violation, 0);
	assert_near(news.value, 10, 1e-9);
	assert_int_equal(news.pixel[0], red << 2 | red >> 4);
}

TEST(a_result_gives_its_rows_findings_coverage_and_frames)
{
	g_autoptr(psim_result) result = run_late_enab(NULL, 0);
	g_autoptr(GError) error = NULL;
	struct psim_row_info row;
	struct psim_reading worst;
	struct psim_finding_info finding;
	struct psim_frame_info frame;

	assert_string_equal(psim_result_row_id(result, 0), "clock.frequency");
	assert_null(psim_result_row_id(result, 64));
	assert_true(psim_result_row(result, "enab.setup", &row, NULL));
	assert_int_equal(row.verdict, PSIM_FAIL);
	assert_near(row.limit_min, 12, 0);
	assert_true(isnan(row.limit_max));
	assert_near(row.measured_min, 10, 1e-9);
	assert_near(row.margin, -2, 1e-9);
	assert_string_equal(row.finding, "late-pin");
	assert_true(psim_result_worst(result, "enab.setup", 0, &worst));
	assert_int_equal(worst.line, 18);
	assert_true(psim_result_row(result, "clock.high", &row, NULL));
	assert_int_equal(row.verdict, PSIM_NOT_APPLICABLE);
	assert_false(psim_result_row(result, "enab.stup", &row, &error));
	assert_contains(error->message, "enab.setup");
	assert_true(psim_result_finding(result, 0, &finding));
	assert_string_equal(finding.id, "late-pin");
	assert_false(psim_result_finding(result, 1, &finding));
	assert_string_equal(psim_result_coverage(result, TRUE, 0), "R0");
	assert_null(psim_result_coverage(result, FALSE, 0));
	assert_true(psim_result_frame(result, 0, &frame));
	assert_int_equal(frame.width, 320);
	assert_true(psim_frame_write(&frame, scratch_path("frame.png"), NULL));

	g_autoptr(GBytes) png = psim_result_bytes(result, PSIM_OUTPUT_PNG, NULL);
	size_t size;
	const char *written = file_contents(scratch_path("frame.png"), &size);

	assert_int_equal(g_bytes_get_size(png), size);
	assert_memory_equal(g_bytes_get_data(png, NULL), written, size);
}

TEST(an_unknown_level_fails)
{
	g_autoptr(psim_result) result = run_late_enab(NULL, 1 << 3);

	assert_verdict(result, "signal.defined", "fail");
}

TEST(a_bench_mirrors_when_its_scan_pin_says_so)
{
	struct bus bus = bus_for(PANEL);
	g_autoptr(psim_panel) panel = psim_panel_load(PANEL, NULL);
	g_autoptr(psim_result) normal = check_bus(PANEL, &bus, NULL);
	struct psim_bench *bench = psim_bench_new(panel, 1000000000000, NULL, NULL);
	g_autoptr(GArray) edges = bus_edges(&bus);
	struct psim_frame_info frames[2];

	psim_bench_connect(bench, PSIM_INPUT_RL);
	for (unsigned int i = 0; i < edges->len; i++)
		psim_bench_set(bench, g_array_index(edges, struct psim_edge, i).tick,
			       g_array_index(edges, struct psim_edge, i).levels | PSIM_INPUT_RL, 0,
			       NULL);

	g_autoptr(psim_result) mirrored = psim_bench_finish(bench);

	assert_true(psim_result_frame(normal, 0, &frames[0]));
	assert_true(psim_result_frame(mirrored, 0, &frames[1]));
	for (size_t x = 0; x < 320; x++)
		assert_memory_equal(frames[0].rgba + 4 * x, frames[1].rgba + 4 * (319 - x), 4);
}

TEST(a_tick_that_goes_back_leaves_no_pass)
{
	const struct bus bus = bus_for(PANEL);
	g_autoptr(psim_panel) panel = psim_panel_load(PANEL, NULL);
	struct psim_bench *bench = psim_bench_new(panel, 1000000000000, NULL, NULL);
	g_autoptr(GArray) edges = bus_edges(&bus);
	GError *error = NULL;

	for (unsigned int i = 0; i < edges->len; i++)
		psim_bench_set(bench, g_array_index(edges, struct psim_edge, i).tick,
			       g_array_index(edges, struct psim_edge, i).levels, 0, NULL);
	assert_false(psim_bench_set(bench, 5, 0, 0, &error));
	assert_error(&error, PSIM_ERROR_USAGE, "ticks must rise");

	g_autoptr(psim_result) result = psim_bench_finish(bench);

	assert_int_equal(psim_result_verdict(result), PSIM_INCONCLUSIVE);
}

TEST(work_can_be_cancelled_and_leaves_no_output)
{
	g_autoptr(psim_panel) panel = psim_panel_load(PANEL, NULL);
	g_autoptr(psim_options) options = options_of("frames=8");
	struct news news = { .options = options, .cancels = TRUE };
	GError *error = NULL;

	psim_result_free(psim_capture_generate(scratch_path("long.vcd"), panel, options, NULL));
	psim_options_on_frame(options, on_frame, &news);
	assert_null(psim_capture_check(scratch_path("long.vcd"), panel, options, &error));
	assert_error(&error, PSIM_ERROR_CANCELLED, "cancelled");
	assert_true(news.complete_frames < 3);
	assert_null(psim_capture_generate(scratch_path("never.vcd"), panel, options, &error));
	assert_error(&error, PSIM_ERROR_CANCELLED, "cancelled");
	assert_false(g_file_test(scratch_path("never.vcd"), G_FILE_TEST_EXISTS));
}

TEST(a_rejected_option_spoils_nothing_and_an_unused_one_is_named)
{
	g_autoptr(psim_panel) panel = psim_panel_load(PANEL, NULL);
	g_autoptr(psim_options) options = psim_options_new();
	int32_t size[3];

	assert_false(psim_options_set(options, "waive", "no.such", NULL));
	assert_true(psim_options_set(options, "waive", "data.hold", NULL));
	assert_false(psim_options_set(options, "clock", "fast", NULL));

	g_autoptr(psim_result) result = psim_timing_suggest(panel, options, NULL);
	g_autofree char *remarks = psim_result_remarks(result);

	assert_contains(remarks, "--waive is not used");
	assert_contains(run_shell("panelsim timing -p " PANEL
				  " >t.txt; panelsim check --timing t.txt -p " PANEL " --skew 1ns")
				.out,
			"--skew is not used without a capture");
	psim_panel_size(panel, &size[0], &size[1], &size[2]);
	assert_memory_equal(size, ((int32_t[]){ 320, 240, 6 }), sizeof(size));
}

TEST(the_manual_names_every_function)
{
	assert_string_equal(
		run_shell(
			"grep -o 'psim_[a-z_]*;' '%s' | tr -d ';' | while read -r name; do grep -q \"$name\\b\" '%s' || echo $name; done",
			source_path("src/libpanelsim.map"), source_path("man/panelsim.3"))
			.out,
		"");
}

TEST(a_cancel_from_the_last_frame_counts_and_a_frame_with_no_pixels_is_an_error)
{
	g_autoptr(psim_panel) panel = psim_panel_load(PANEL, NULL);
	g_autoptr(psim_options) options = psim_options_new();
	struct news news = { .options = options };
	const struct psim_frame_info bare = { .width = 320, .height = 240 };
	GError *error = NULL;

	psim_result_free(psim_capture_generate(scratch_path("one.vcd"), panel, options, NULL));
	psim_options_on_frame(options, cancel_if_complete, &news);
	/* The frame ends with the capture: after its last pixel, and before the next VSYNC. */
	assert_true(psim_options_set(options, "to", "16.6ms", NULL));
	assert_null(psim_capture_check(scratch_path("one.vcd"), panel, options, &error));
	assert_error(&error, PSIM_ERROR_CANCELLED, "cancelled");
	assert_false(psim_frame_write(&bare, scratch_path("bare.png"), &error));
	assert_error(&error, PSIM_ERROR_USAGE, "no pixels");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bench_tells_of_frames_and_violations_as_they_come),
		cmocka_unit_test(a_result_gives_its_rows_findings_coverage_and_frames),
		cmocka_unit_test(an_unknown_level_fails),
		cmocka_unit_test(a_bench_mirrors_when_its_scan_pin_says_so),
		cmocka_unit_test(a_tick_that_goes_back_leaves_no_pass),
		cmocka_unit_test(work_can_be_cancelled_and_leaves_no_output),
		cmocka_unit_test(a_rejected_option_spoils_nothing_and_an_unused_one_is_named),
		cmocka_unit_test(the_manual_names_every_function),
		cmocka_unit_test(
			a_cancel_from_the_last_frame_counts_and_a_frame_with_no_pixels_is_an_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
