/* The reports of one faulty capture, whose figures follow from how it is generated. */
#include "base/image.h"
#include "support/test.h"

#include <json-glib/json-glib.h>

/* A clock of 160 ns at 500 MS/s, with G3 changing 4 ns before the latching edge. */
#define LATE_G3 "panelsim generate -p TCG057Q --clock 6.25MHz --delay G3=76ns --samplerate 500MHz"
#define HOSTILE "<script>&\"\033[31m"

static int make_captures(void **state G_GNUC_UNUSED)
{
	return run_shell(LATE_G3 " -o late.vcd && panelsim generate -p TCG057Q -o sent.png").status;
}

static JsonNode *parse_json(const char *text)
{
	g_autoptr(GError) error = NULL;
	JsonNode *root = json_from_string(text, &error);

	assert_no_error(error);
	return root;
}

/* The one node that a JSONPath selects, as JSON text. */
static void assert_json(JsonNode *root, const char *path, const char *expected)
{
	g_autoptr(JsonNode) matches = json_path_query(path, root, NULL);

	assert_int_equal(json_array_get_length(json_node_get_array(matches)), 1);

	g_autofree char *text =
		json_to_string(json_array_get_element(json_node_get_array(matches), 0), FALSE);

	assert_string_equal(text, expected);
}

static void assert_well_formed(const char *xml)
{
	static const GMarkupParser parser = { 0 };
	g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, NULL, NULL);
	g_autoptr(GError) error = NULL;

	if (g_markup_parse_context_parse(context, xml, -1, &error))
		g_markup_parse_context_end_parse(context, &error);
	assert_no_error(error);
}

static unsigned int count_of(const char *text, const char *part)
{
	unsigned int count = 0;

	for (const char *at = text; (at = strstr(at, part)); at++)
		count++;
	return count;
}

TEST(text_has_the_row_the_place_the_assumptions_and_one_verdict)
{
	const struct run run = run_shell("panelsim check late.vcd -p TCG057Q | tr -s ' '");

	assert_contains(run.out, "\ndata.setup Tds ns >= 12 4..80 2 -8 FAIL\n");
	assert_contains(run.out, "\nhsync.period TH clocks 360..450 400 +40 pass\n");
	assert_contains(run.out, " violations on G3\n G3: 4 ns at ");
	assert_contains(run.out, "frame 0, line 18, clock 68\n");
	assert_contains(run.out, "The panel latches on CK's falling edge.");
	assert_true(g_str_has_suffix(
		run.out,
		"\nFAIL: data.setup fails; 21 rows pass; setup and hold are decided on 21 of 21 pins.\n"));
	assert_lacks(run.out, "\033");
}

TEST(json_has_the_fixed_keys_and_is_alone_on_standard_output)
{
	const struct run run =
		run_shell("panelsim check late.vcd -p TCG057Q --json - --png frame.png");
	g_autoptr(JsonNode) root = parse_json(run.out);
	g_autoptr(psim_image) sent = psim_png_load(scratch_path("sent.png"), NULL);
	g_autofree char *crc32 = g_strdup_printf("\"%08x\"", psim_image_crc32(sent));

	assert_int_equal(run.status, 1);
	assert_json(root, "$.schema", "1");
	assert_json(root, "$.panel", "\"TCG057QVLBA-G20\"");
	assert_json(root, "$.checks[2].id", "\"data.setup\"");
	assert_json(root, "$.checks[2].limit", "{\"min\":12,\"max\":null}");
	assert_json(root, "$.checks[2].measured", "{\"min\":4,\"max\":80}");
	assert_json(root, "$.checks[2].uncertainty", "2");
	assert_json(root, "$.checks[2].worst[0].pin", "\"G3\"");
	assert_json(root, "$.checks[2].worst[0].line", "18");
	assert_json(root, "$.frames[0].crc32", crc32);
	assert_json(root, "$.frames[0].complete", "true");
	assert_contains(run.out, "\"resolution_s\" : 2e-09,");
	assert_int_equal(run_shell("cmp frame.png sent.png").status, 0);
}

TEST(junit_gives_a_failure_an_error_or_a_skip_by_the_verdict)
{
	const char *failed =
		run_shell("panelsim check late.vcd -p TCG057Q --waive enab.hold --junit -").out;
	const char *coarse =
		run_shell("panelsim check late.vcd -p TCG057Q --resolution 10ns --junit -").out;

	assert_well_formed(failed);
	/* 21 timing rows, signal.defined, and 7 of the supplies, which are not probed. */
	assert_contains(failed, "tests=\"29\" failures=\"1\" errors=\"0\" skipped=\"8\"");
	assert_int_equal(count_of(failed, "<testcase "), 29);
	assert_contains(failed, "name=\"data.setup\" time=\"0\"><failure ");
	assert_contains(failed, "name=\"enab.hold\" time=\"0\"><skipped ");
	assert_contains(coarse, "name=\"data.setup\" time=\"0\"><error ");
}

TEST(html_stands_alone_and_has_every_part)
{
	const struct run sum = run_shell("sha256sum late.vcd | cut -c1-64 | tr -d '\\n'");
	const char *page =
		run_shell(
			"panelsim check late.vcd -p TCG057Q --html - --title 'Rev B' --note Warm --waive enab.hold --tie VBRT=2.1V")
			.out;
	static const char *const parts[] = {
		"<h1>Rev B</h1>",
		"Warm",
		"panelsim check late.vcd -p TCG057Q --html -",
		"500 MS/s",
		"G0-G5=panel.G[0]..panel.G[5]",
		"min 12 ns",
		"measured 4 ns",
		"fails: G3",
		"<strong>Data.",
		"<strong>Glass.",
		"<strong>Raster.",
		"9.0 mA, 180 cd/m2",
		"Waivers",
		"Not measured",
		"Assumptions",
		"class=\"verdict fail\">fail<",
	};
	static const char *const outside[] = { "<script", "<link", "http",  "url(",
					       "@import", "{{",	   "\"nan", ">nan" };
	g_autoptr(GRegex) pictures = g_regex_new("base64,[^\"]*", 0, 0, NULL);
	g_autofree char *markup = g_regex_replace_literal(pictures, page, -1, 0, "", 0, NULL);

	assert_contains(page, sum.out);
	for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
		assert_contains(markup, parts[i]);
	for (size_t i = 0; i < G_N_ELEMENTS(outside); i++)
		assert_lacks(markup, outside[i]);
	assert_int_equal(count_of(page, "class=\"drawing trace\""), 1);
	/* The 21 timing rows, signal.defined and backlight.vbrt. */
	assert_int_equal(count_of(page, "class=\"drawing bar\""), 23);
}

TEST(a_hostile_name_stays_text_in_every_output)
{
	static const char *const commands[] = {
		"check \"$F\" -p TCG057Q --map CK=@0",
		"check \"$F\" -p TCG057Q --map CK=@0 --json -",
		"check \"$F\" -p TCG057Q --map CK=nothing",
		"info \"$F\"",
		"info \"$F\" --json -",
		"measure \"$F\" --map CK=@0",
		"regress hostile",
		"\"$F\"",
		"check \"--$F\"",
	};
	const char *set_up =
		"F=hostile/'" HOSTILE
		".vcd'; mkdir -p hostile; [ -f \"$F\" ] || head -n 20000 late.vcd | sed 's/ CK / <script>\\&\"\033[31m /; s/ UD / <script>\\&\" /' >\"$F\";";

	for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
		const char *text = run_shell("%s panelsim %s 2>&1", set_up, commands[i]).out;

		assert_contains(text, "<script>&");
		assert_lacks(text, "\033");
	}

	g_autoptr(JsonNode) info =
		parse_json(run_shell("%s panelsim info \"$F\" --json -", set_up).out);
	const char *page =
		run_shell(
			"%s panelsim check \"$F\" -p TCG057Q --map CK=@0,U/D=@5 --html - --title \"$F\" --note \"$F\"",
			set_up)
			.out;
	const char *junit =
		run_shell("%s panelsim check \"$F\" -p TCG057Q --map CK=@0 --junit -", set_up).out;

	assert_json(info, "$.channels[0].name", "\"panel.<script>&\\\"\\u001b[31m\"");
	assert_contains(page, "<title>hostile/&lt;script&gt;&amp;&quot;\\x1b[31m.vcd<");
	assert_contains(page, "U/D=panel.&lt;script&gt;&amp;&quot;");
	assert_lacks(page, "<script");
	assert_lacks(page, "\033");
	assert_lacks(junit, "<script");
	assert_lacks(junit, "&#x1b");
	assert_well_formed(junit);
}

TEST(the_curve_is_well_formed_svg)
{
	const char *svg = run_shell("panelsim backlight -p TCG057VGL --vbrt 2.1V --svg -").out;

	assert_well_formed(svg);
	assert_contains(svg, "9.0 mA, 150 cd/m2");
	assert_contains(svg, "<path class=\"band\"");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(text_has_the_row_the_place_the_assumptions_and_one_verdict),
		cmocka_unit_test(json_has_the_fixed_keys_and_is_alone_on_standard_output),
		cmocka_unit_test(junit_gives_a_failure_an_error_or_a_skip_by_the_verdict),
		cmocka_unit_test(html_stands_alone_and_has_every_part),
		cmocka_unit_test(a_hostile_name_stays_text_in_every_output),
		cmocka_unit_test(the_curve_is_well_formed_svg),
	};

	return cmocka_run_group_tests(tests, make_captures, NULL);
}
