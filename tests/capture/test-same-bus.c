/* One bus, written in every format, must give the same verdicts and the same frame. */
#include "base/text.h"
#include "support/binary.h"
#include "support/streaming.h"

#define RATE_HZ 48e6
#define CHANNELS 16
#define EDGE_OF(edges, index) g_array_index(edges, struct psim_edge, index)
#define BY_NUMBER \
	"map=CK=0,HSYNC=1,VSYNC=2,ENAB=3,R5=4,R4=5,R3=6,R2=7,G5=8,G4=9,G3=10,G2=11,B5=12,B4=13,B3=14,B2=15"

static const enum psim_pin pins[CHANNELS] = {
	PSIM_PIN_CK,
	PSIM_PIN_HSYNC,
	PSIM_PIN_VSYNC,
	PSIM_PIN_ENAB,
	5,
	4,
	3,
	2,
	13,
	12,
	11,
	10,
	21,
	20,
	19,
	18,
};

static const char panel_text[] =
	"[panel]\nformat = 1\nname = small\nwidth = 64 px\nheight = 48 px\ncolour-bits = 6\n"
	"[input]\nlatch-edge = falling\nhsync-active = low\nvsync-active = low\nenab-active = high\n"
	"[clock.frequency]\nmax = 7 MHz\n[clock.duty]\nmin = 40 %\nmax = 60 %\n"
	"[data.setup]\nmin = 45 ns\n[data.hold]\nmin = 12 ns\n[hsync.setup]\nmin = 12 ns\n"
	"[hsync.period]\nmin = 90 clocks\nmax = 90 clocks\n[hsync.period-time]\nmin = 14 us\n"
	"[hsync.width]\nmin = 7 clocks\n[enab.width]\nmin = 64 clocks\nmax = 64 clocks\n"
	"[vsync.period]\nmin = 56 lines\nmax = 56 lines\n[display.lines]\nmin = 48 lines\n";

/* Each row's verdict by its initial, in the order above: G3 is late, and HSYNC a clock short. */
#define VERDICTS "ppfppppfppp"
#define COUNTED_VERDICTS "nnnnnpnfppp"

static struct {
	const char *panel_path;
	GArray *edges; /* In ps. */
	GArray *samples;
	uint32_t crc32;
} the;

static int make_bus(void **state G_GNUC_UNUSED)
{
	struct bus bus = { 158730,	     79365,	 90, 6, 14, 64, 56, 2, 0, 5, 48,
			   .colour_bits = 6, .frames = 1 };
	g_autoptr(psim_image) picture = psim_image_new(64, 48);

	bus.delays_ps[PSIM_PIN_G0 + 3] = 57000;
	the.panel_path = scratch_file("small.panel", panel_text);
	the.edges = bus_edges(&bus);
	the.samples = bus_sample(the.edges, RATE_HZ, 0.5);
	/* The four probed bits of a colour repeat downwards to make six, and those to make eight.
	 */
	for (int i = 0; i < 64 * 48 * 3; i++) {
		const uint32_t top = bus_pixel(i / 3 % 64, i / 3 / 64, 6) >> (i % 3 * 8 + 2) & 15;
		const uint32_t six = top << 2 | top >> 2;

		picture->pixels[i / 3].rgb[i % 3] = (uint8_t)(six << 2 | six >> 4);
	}
	the.crc32 = psim_image_crc32(picture);
	return 0;
}

static int free_bus(void **state G_GNUC_UNUSED)
{
	g_array_unref(the.edges);
	g_array_unref(the.samples);
	return 0;
}

static struct psim_result *check(const char *path, const char *options)
{
	g_autoptr(GError) error = NULL;
	g_autoptr(psim_options) given = options_of(options);
	g_autoptr(psim_panel) panel = psim_panel_load(the.panel_path, NULL);
	struct psim_result *result = psim_capture_check(path, panel, given, &error);

	assert_no_error(error);
	return result;
}

static void assert_judged(const char *path, const char *options, const char *expected)
{
	g_autoptr(psim_result) result = check(path, options);
	g_autoptr(GString) verdicts = g_string_new(NULL);
	unsigned int complete = 0;

	for (enum psim_row_id row = 0; row < PSIM_ROW_COUNT; row++)
		if (result->panel->limits[row].listed)
			g_string_append_c(verdicts, *psim_verdict_name(result->rows[row].verdict));
	assert_string_equal(verdicts->str, expected);
	for (unsigned int i = 0; i < result->check->frames->len; i++) {
		const struct psim_frame_summary *frame =
			&g_array_index(result->check->frames, struct psim_frame_summary, i);

		complete += frame->complete && frame->crc32 == the.crc32;
	}
	assert_int_equal(complete, 1);
}

/* @command must end in a check of standard input. */
static void assert_piped(const char *command, const char *options)
{
	g_autofree char *crc32 = g_strdup_printf("\"%08x\"", the.crc32);
	const struct run run = run_shell("%s | panelsim check - --panel small.panel --json - %s",
					 command, options);

	assert_string_equal(run.err, "");
	assert_contains(run.out, crc32);
	assert_int_equal(run.status, 1);
	assert_int_equal(
		run_shell(
			"%s | panelsim check - --panel small.panel --waive data.setup,hsync.width %s",
			command, options)
			.status,
		0);
}

static void need(const char *tool)
{
	if (run_shell("command -v %s", tool).status != 0)
		skip();
}

static char level_of(uint32_t levels, size_t channel)
{
	return levels & PSIM_BIT(pins[channel]) ? '1' : '0';
}

/* A simulator writes a line for each change, and libsigrok one for each time. */
static const char *vcd_file(const char *heading, const GArray *edges, double units_per_tick)
{
	const char separator = edges == the.edges ? '\n' : ' ';
	GString *text = g_string_new(heading);

	for (size_t i = 0; i < CHANNELS; i++)
		g_string_append_printf(text, "$var wire 1 %c %s $end\n", (char)('A' + i),
				       psim_pin_name(pins[i]));
	g_string_append(text, "$enddefinitions $end");
	for (const struct psim_edge *edge = &EDGE_OF(edges, 0); edge < &EDGE_OF(edges, edges->len);
	     edge++) {
		g_string_append_printf(text, "\n#%lld",
				       llround((double)edge->tick * units_per_tick));
		for (size_t i = 0; i < CHANNELS; i++)
			if (!edge->tick || level_of(edge->levels ^ edge[-1].levels, i) == '1')
				g_string_append_printf(text, "%c%c%c", separator,
						       level_of(edge->levels, i), (char)('A' + i));
	}
	return scratch_string("bus.vcd", g_string_append_c(text, '\n'));
}

static GString *csv_heading(const char *start)
{
	GString *text = g_string_new(start);

	for (size_t i = 0; i < CHANNELS; i++)
		g_string_append_printf(text, "%s%c", psim_pin_name(pins[i]),
				       i + 1 < CHANNELS ? ',' : '\n');
	return text;
}

static void add_record(GString *text, uint32_t levels)
{
	for (size_t i = 0; i < CHANNELS; i++) {
		g_string_append_c(text, level_of(levels, i));
		g_string_append_c(text, i + 1 < CHANNELS ? ',' : '\n');
	}
}

static const char *sr_file(void)
{
	g_autoptr(GString) metadata = g_string_new(
		"[device 1]\ncapturefile=logic-1\ntotal probes=16\nsamplerate=48 MHz\nunitsize=2\n");
	size_t size = 0;
	const char *bytes = file_contents(raw_file("bus.bin", the.samples, pins, CHANNELS), &size);

	for (size_t i = 0; i < CHANNELS; i++)
		g_string_append_printf(metadata, "probe%zu=%s\n", i + 1, psim_pin_name(pins[i]));
	return ZIP("bus.sr", { TEXT("version", "2") },
		   { "metadata", metadata->str, metadata->len, 0, 0 },
		   { "logic-1-1", bytes, 5000, 0, 0 },
		   { "logic-1-2", bytes + 5000, size - 5000, 0, 0 });
}

TEST(as_sr_and_as_raw_samples)
{
	assert_judged(sr_file(), NULL, VERDICTS);
	assert_judged(scratch_path("bus.bin"),
		      "format=binary channels=16 samplerate=48MHz " BY_NUMBER, VERDICTS);
	assert_piped("cat bus.sr", "");
}

TEST(as_a_simulators_vcd_and_as_an_analyzers)
{
	assert_judged(vcd_file("$timescale 1 fs $end\n", the.edges, 1000), NULL, VERDICTS);
	assert_judged(
		vcd_file(
			"$comment Acquisition with 16/16 channels at 48 MHz $end\n$timescale 100 ps $end\n",
			the.samples, 1e10 / RATE_HZ),
		NULL, VERDICTS);
	assert_judged(vcd_file("$version libsigrok 0.5.2 $end\n$timescale 1 ns $end\n", the.samples,
			       1e9 / RATE_HZ),
		      NULL, VERDICTS);
	assert_int_equal(run_shell("gzip -1k bus.vcd").status, 0);
	assert_judged(scratch_path("bus.vcd.gz"), NULL, VERDICTS);
	assert_piped("cat bus.vcd.gz", "");
}

TEST(as_a_record_for_each_change)
{
	GString *text = csv_heading("Time [s],");

	for (unsigned int i = 0; i < the.samples->len; i++) {
		psim_text_append(text, "%.9f,",
				 (double)EDGE_OF(the.samples, i).tick / RATE_HZ - 2e-4);
		add_record(text, EDGE_OF(the.samples, i).levels);
	}
	assert_judged(scratch_string("bus.csv", text), NULL, VERDICTS);
	assert_piped("cat bus.csv", "");
}

TEST(as_a_record_for_each_sample)
{
	GString *text = csv_heading("; Samplerate: 48 MHz\n");

	for (unsigned int i = 0; i + 1 < the.samples->len; i++)
		for (int64_t tick = EDGE_OF(the.samples, i).tick;
		     tick < EDGE_OF(the.samples, i + 1).tick; tick++)
			add_record(text, EDGE_OF(the.samples, i).levels);
	assert_judged(scratch_string("bus.csv", text), NULL, VERDICTS);
}

TEST(as_a_record_for_each_clock)
{
	GString *text = csv_heading("Sample in Buffer,Sample in Window,TRIGGER,");
	int record = 0;

	for (const struct psim_edge *edge = &EDGE_OF(the.edges, 1);
	     edge < &EDGE_OF(the.edges, the.edges->len); edge++) {
		if (!(edge[-1].levels & ~edge->levels & PSIM_CK))
			continue;
		g_string_append_printf(text, "%d,%d,0,", record, record);
		add_record(text, edge[-1].levels);
		record++;
	}
	assert_judged(scratch_string("ila.csv", text), NULL, COUNTED_VERDICTS);
	assert_judged(scratch_path("ila.csv"), "clock=6.3MHz", "pnnnnppfppp");
}

static void append_seconds(GString *file, int64_t sample)
{
	const union {
		double seconds;
		uint64_t word;
	} time = { 2.5 + (double)sample / RATE_HZ };

	append_le(file, time.word, 8);
}

TEST(as_a_saleae_folder)
{
	for (size_t channel = 0; channel < CHANNELS; channel++) {
		g_autofree char *name = g_strdup_printf("saleae/digital_%zu.bin", channel);
		g_autoptr(GString) times = g_string_new(NULL);
		GString *file = g_string_new_len("<SALEAE>\0\0\0\0\0\0\0\0", 16);

		for (unsigned int i = 1; i < the.samples->len; i++)
			if (level_of(EDGE_OF(the.samples, i).levels ^
					     EDGE_OF(the.samples, i - 1).levels,
				     channel) == '1')
				append_seconds(times, EDGE_OF(the.samples, i).tick);
		append_le(file, level_of(EDGE_OF(the.samples, 0).levels, channel) == '1', 4);
		append_seconds(file, 0);
		append_seconds(file, EDGE_OF(the.samples, the.samples->len - 1).tick);
		append_le(file, times->len / 8, 8);
		scratch_string(name, g_string_append_len(file, times->str, (gssize)times->len));
	}
	assert_judged(scratch_path("saleae"), BY_NUMBER, VERDICTS);
}

TEST(as_dsl)
{
	size_t size = 0;
	const char *bytes = file_contents(raw_file("bus.bin", the.samples, pins, CHANNELS), &size);
	const size_t length = size / 2 / 8;
	g_autofree uint8_t *bits = g_malloc0(CHANNELS * length);
	g_autoptr(GString) header = g_string_new(
		"[header]\ntotal probes = 16\ntotal blocks = 1\nsamplerate = 48 MHz\n");
	struct member members[CHANNELS + 2] = { { 0 } };
	char names[CHANNELS][16];

	g_string_append_printf(header, "total samples = %zu\n", 8 * length);
	for (size_t i = 0; i < CHANNELS; i++) {
		for (size_t sample = 0; sample < 8 * length; sample++)
			bits[i * length + sample / 8] |=
				(uint8_t)((bytes[2 * sample + i / 8] >> i % 8 & 1) << sample % 8);
		g_string_append_printf(header, "probe%zu = %s\n", i, psim_pin_name(pins[i]));
		g_snprintf(names[i], sizeof(names[i]), "L-%zu/0", i);
		members[i + 1] = (struct member){ names[i], bits + i * length, length, 0, 0 };
	}
	members[0] = (struct member){ "header", header->str, header->len, 0, 0 };
	assert_judged(scratch_string("bus.dsl", zip_build(members)), NULL, VERDICTS);
}

TEST(as_sigrok_cli_rewrites_it)
{
	need("sigrok-cli");
	sr_file();
	assert_int_equal(
		run_shell(
			"sigrok-cli -i bus.sr -o again.sr && sigrok-cli -i bus.sr -O vcd -o again.vcd")
			.status,
		0);
	assert_judged(scratch_path("again.sr"), NULL, VERDICTS);
	assert_judged(scratch_path("again.vcd"), NULL, VERDICTS);
	assert_piped("sigrok-cli -i bus.sr -O binary",
		     "--format binary --channels 16 --samplerate 48MHz --" BY_NUMBER);
}

TEST(by_way_of_fst)
{
	need("vcd2fst");
	vcd_file("$timescale 1 ps $end\n", the.edges, 1);
	assert_int_equal(run_shell("vcd2fst bus.vcd bus.fst").status, 0);
	assert_piped("fst2vcd bus.fst", "");
}

TEST(as_icarus_verilog_simulates_it)
{
	need("iverilog");
	scratch_file(
		"tb.v",
		"`timescale 1ns / 1ps\n"
		"module tb;\n"
		"  reg lcd_clk = 0, hsync_n, vsync_n, lcd_de;\n"
		"  reg [7:0] red, blue;\n"
		"  reg [5:0] early;\n"
		"  wire [5:0] #57 green = early;\n"
		"  reg [31:0] x = 0, y = 54, u, v, mix;\n"
		"  always #79.365 lcd_clk = !lcd_clk;\n"
		"  always @(posedge lcd_clk) begin\n"
		"    u = x - 14; v = y - 5;\n"
		"    mix = (u / 2 * 7919 + v * 104729 + 1) * 32'd2654435761;\n"
		"    mix = u < 64 && v < 48 ? mix >> 8 ^ u * v / 3 : 0;\n"
		"    {hsync_n, vsync_n, lcd_de} <= {x >= 6, y >= 2, u < 64 && v < 48};\n"
		"    {red, early, blue} <= {{2{mix[5:2]}}, mix[13:10], mix[13:12], {2{mix[21:18]}}};\n"
		"    x <= (x + 1) % 90;\n"
		"    if (x == 89) y <= (y + 1) % 56;\n"
		"  end\n"
		"  initial begin $dumpfile(\"tb.vcd\"); $dumpvars; #860000 $finish; end\n"
		"endmodule\n");
	assert_int_equal(run_shell("iverilog -o tb tb.v && vvp tb").status, 0);
	assert_judged(scratch_path("tb.vcd"), NULL, VERDICTS);
}

/* A square wave of 3.3 V with edges of 4 ns, which rises at 0. */
static double wave(int time_ns, int period_ns)
{
	const int phase = time_ns % period_ns;

	return 3.3 * (CLAMP(phase / 4.0, 0, 1) - CLAMP((2 * phase - period_ns) / 8.0, 0, 1));
}

TEST(a_scope_trace_of_ck_and_one_pin_gives_setup_and_hold)
{
	GString *text = g_string_new("x-axis,1,2\nsecond,Volt,Volt\n");

	/* R5 changes 30 ns before CK falls, and so 130 ns after it last did. */
	for (int ns = 0; ns < 3000; ns++)
		psim_text_append(text, "%.4E,%.3E,%.3E\n", (ns - 1500) * 1e-9, wave(ns + 20, 160),
				 wave(ns + 290, 320));

	g_autoptr(psim_result) result = check(scratch_string("scope.csv", text), "map=CK=1,R5=2");

	assert_fails(result, "data.setup");
	assert_verdict(result, "data.hold", "pass");
	assert_near(result->rows[PSIM_ROW_DATA_SETUP].min, 30, 2);
	assert_near(result->rows[PSIM_ROW_DATA_HOLD].min, 130, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(as_sr_and_as_raw_samples),
		cmocka_unit_test(as_a_simulators_vcd_and_as_an_analyzers),
		cmocka_unit_test(as_a_record_for_each_change),
		cmocka_unit_test(as_a_record_for_each_sample),
		cmocka_unit_test(as_a_record_for_each_clock),
		cmocka_unit_test(as_a_saleae_folder),
		cmocka_unit_test(as_dsl),
		cmocka_unit_test(as_sigrok_cli_rewrites_it),
		cmocka_unit_test(by_way_of_fst),
		cmocka_unit_test(as_icarus_verilog_simulates_it),
		cmocka_unit_test(a_scope_trace_of_ck_and_one_pin_gives_setup_and_hold),
	};

	return cmocka_run_group_tests(tests, make_bus, free_bus);
}
