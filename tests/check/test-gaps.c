/* Samples that the analyzer lost must give no fail and no other cause, and must hide no real fault.
 */
#include "support/rig.h"

#define PANEL "TCG057QVLBA"
#define PROBES (PSIM_TIMING_PINS | PSIM_BIT(5) | PSIM_BIT(13) | PSIM_BIT(21))
#define PACKET_SAMPLES 512

/* @samples without the @count from @from on. A negative count repeats as many. */
static GArray *lose(const GArray *samples, int64_t from, int64_t count)
{
	g_autoptr(GArray) after =
		edges_between(samples, from + count, EDGE_AT(samples, samples->len - 1).tick);
	GArray *rest = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));

	for (unsigned int i = 0; EDGE_AT(samples, i).tick < from; i++)
		g_array_append_val(rest, EDGE_AT(samples, i));
	for (unsigned int i = 0; i < after->len; i++) {
		struct psim_edge edge = EDGE_AT(after, i);

		edge.tick += from - EDGE_AT(after, 0).tick;
		g_array_append_val(rest, edge);
	}
	return rest;
}

static GArray *samples_of(struct bus *bus, int frames, double rate_hz)
{
	bus->frames = frames;

	g_autoptr(GArray) edges = bus_edges(bus);

	return bus_sample(edges, rate_hz, 0.3);
}

static gboolean blames_only_the_analyzer(const struct psim_result *result)
{
	gboolean named = FALSE;

	for (unsigned int i = 0; i < result->findings->len; i++) {
		const char *id = g_array_index(result->findings, struct psim_finding, i).id;

		named |= g_str_equal(id, "capture-gap");
		if (!g_str_equal(id, "capture-gap") && !g_str_equal(id, "undersampled"))
			return FALSE;
	}
	return named && result->verdict == PSIM_INCONCLUSIVE;
}

TEST(lost_packets_give_no_fail_and_no_other_cause)
{
	const uint32_t first = test_setting("PANELSIM_SEED", 0);
	unsigned int wrong = 0;

	for (uint32_t seed = first; seed < first + test_setting("PANELSIM_TRIALS", 24); seed++) {
		g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
		struct bus bus = bus_for(PANEL);
		const struct rig rig = { PANEL,
					 .rate_hz = round(g_rand_double_range(rand, 3.2, 12) *
							  1e12 / bus.period_ps),
					 .probed = seed % 4 == 3 ? PROBES & ~PSIM_SYNCS : PROBES };
		g_autoptr(GArray) samples = samples_of(&bus, 4, rig.rate_hz);
		const int frame = (int)(EDGE_AT(samples, samples->len - 1).tick / 4);
		const int from = g_rand_int_range(rand, frame / 20, 3 * frame);
		const int count =
			PACKET_SAMPLES *
			g_rand_int_range(rand, 1, seed % 3 ? frame / 2 / PACKET_SAMPLES : 8);
		g_autoptr(GArray) rest = lose(samples, from, count);
		g_autoptr(psim_result) result =
			check_edges(PANEL, rest, rig.rate_hz, rig.probed, NULL);

		if (!blames_only_the_analyzer(result) && ++wrong)
			print_error(
				"seed %u: %d samples lost at %d, with %d a frame and %d a line: %s, %d gaps, fails %" G_GINT64_MODIFIER
				"x, %s\n",
				seed, count, from, frame, frame / bus.frame_lines,
				psim_verdict_name(result->verdict),
				(int)result->activity->gap_count,
				psim_result_rows_with(result, PSIM_FAIL),
				result->findings->len
					? g_array_index(result->findings, struct psim_finding,
							result->findings->len - 1)
						  .id
					: "");
	}
	assert_int_equal(wrong, 0);
}

TEST(a_fault_elsewhere_still_fails_and_the_frame_with_the_gap_is_not_complete)
{
	const struct rig rig = { PANEL, .rate_hz = 100e6, .probed = PROBES };
	struct bus bus = bus_for(PANEL);

	bus.vsync_lines = 8; /* The datasheet allows 5. */

	g_autoptr(GArray) samples = samples_of(&bus, 4, rig.rate_hz);
	g_autoptr(GArray) rest = lose(samples, 2500000, 301 * PACKET_SAMPLES);
	g_autoptr(psim_result) result = check_edges(PANEL, rest, rig.rate_hz, rig.probed, NULL);

	assert_fails(result, "vsync.width");
	assert_verdict(result, "display.lines", "inconclusive");
	assert_int_equal(result->activity->gap_count, 1);
	assert_int_equal(result->check->frame_count, 3);
	assert_true(result->mode.vertical.total == bus.frame_lines);
}

/* Whole clocks are cut from one line, so that CK stays in step. */
TEST(a_line_that_the_source_cuts_short_is_no_gap)
{
	const struct rig rig = { PANEL, .rate_hz = 101e6, .probed = PROBES };
	struct bus bus = bus_for(PANEL);

	bus.frames = 4;

	g_autoptr(GArray) edges = bus_edges(&bus);
	g_autoptr(GArray) cut = lose(edges, bus_time_ps(&bus, bus.frame_lines + 100, 200),
				     bus_time_ps(&bus, 0, 150) - bus_time_ps(&bus, 0, 0));
	g_autoptr(GArray) samples = bus_sample(cut, rig.rate_hz, 0.3);
	g_autoptr(psim_result) result = check_edges(PANEL, samples, rig.rate_hz, rig.probed, NULL);

	assert_int_equal(result->activity->gap_count, 0);
	assert_verdict(result, "hsync.period", "fail");
}

/* In the third frame some lines are 20 clocks longer: alone, and in runs. */
TEST(lines_that_stall_in_one_frame_are_no_gap)
{
	struct bus bus = bus_for(PANEL);

	bus.frames = 4;

	GArray *edges = bus_edges(&bus);

	for (int line = 200; line > 30; line -= line % 40 < 10 ? 1 : 10) {
		const int64_t at = bus_time_ps(&bus, 2 * bus.frame_lines + line, 36);
		GArray *longer =
			lose(edges, at + 20 * (int64_t)bus.period_ps, -20 * (int64_t)bus.period_ps);

		g_array_unref(edges);
		edges = longer;
	}

	g_autoptr(GArray) samples = bus_sample(edges, 101e6, 0.3);
	g_autoptr(psim_result) result = check_edges(PANEL, samples, 101e6, PROBES, NULL);

	g_array_unref(edges);
	assert_near(result->rows[PSIM_ROW_HSYNC_PERIOD].max, 420, 0);
	assert_int_equal(result->activity->gap_count, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(lost_packets_give_no_fail_and_no_other_cause),
		cmocka_unit_test(
			a_fault_elsewhere_still_fails_and_the_frame_with_the_gap_is_not_complete),
		cmocka_unit_test(a_line_that_the_source_cuts_short_is_no_gap),
		cmocka_unit_test(lines_that_stall_in_one_frame_are_no_gap),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
