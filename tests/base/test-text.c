/* Quantities, key files, options, and text on its way in and out. */
#include "base/keyfile.h"
#include "base/options.h"
#include "base/pin.h"
#include "base/text.h"
#include "support/test.h"

/* Takes @text. */
static void assert_text(char *text, const char *expected)
{
	assert_string_equal(text, expected);
	g_free(text);
}

TEST(quantities_are_read_as_people_write_them)
{
	static const struct {
		const char *text;
		enum psim_dimension dimension;
		double value;
	} cases[] = {
		{ "25.175MHz", PSIM_FREQUENCY, 25175000 },
		{ "25,175 mhz", PSIM_FREQUENCY, 25175000 },
		{ "200 MS/s", PSIM_SAMPLE_RATE, 2e8 },
		{ "1GSa/s", PSIM_SAMPLE_RATE, 1e9 },
		{ "24m", PSIM_SAMPLE_RATE, 24e6 },
		{ "24e6", PSIM_SAMPLE_RATE, 24e6 },
		{ " 2,5ns ", PSIM_TIME, 2.5e-9 },
		{ "-1 MS", PSIM_TIME, -1e-3 },
		{ "63.5 µs", PSIM_TIME, 63.5e-6 },
		{ "0", PSIM_TIME, 0 },
		{ "0,125 V", PSIM_VOLTAGE, 0.125 },
		{ "100 mVp-p", PSIM_VOLTAGE, 0.1 },
		{ "96 Tc", PSIM_CLOCKS, 96 },
		{ "250 cd/m²", PSIM_LUMINANCE, 250 },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		double value = NAN;

		assert_true(psim_quantity_parse(cases[i].text, cases[i].dimension,
						PSIM_UNIT_OPTIONAL, &value, NULL));
		assert_near(value, cases[i].value, 1e-15 * fabs(value));
	}
}

TEST(a_doubtful_quantity_is_refused_with_its_cause)
{
	static const struct {
		const char *text;
		enum psim_dimension dimension;
		const char *cause;
	} cases[] = {
		{ "", PSIM_TIME, "not a number" },
		{ "nan ns", PSIM_TIME, "not a number" },
		{ "1e99 s", PSIM_TIME, "not a number" },
		{ "10", PSIM_TIME, "no unit; write it like 10ns" },
		{ "10 MHz", PSIM_TIME, "wrong unit" },
		{ "1.2.3 V", PSIM_VOLTAGE, "wrong unit" },
		{ "3 klines", PSIM_LINES, "wrong unit" },
		{ "1,660 V", PSIM_VOLTAGE, "thousands" },
		{ "-1,500 us", PSIM_TIME, "thousands" },
		{ "1,000 MS/s", PSIM_SAMPLE_RATE, "thousands" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		GError *error = NULL;
		double value;

		assert_false(psim_quantity_parse(cases[i].text, cases[i].dimension,
						 PSIM_UNIT_REQUIRED, &value, &error));
		assert_error(&error, PSIM_ERROR_USAGE, cases[i].cause);
	}
}

TEST(labels_are_short_and_take_a_fitting_prefix)
{
	assert_string_equal(psim_quantity_label(25175000, PSIM_FREQUENCY).text, "25.175 MHz");
	assert_string_equal(psim_quantity_label(1 / 24e6, PSIM_TIME).text, "41.667 ns");
	assert_string_equal(psim_quantity_label(-0.99999999e-3, PSIM_TIME).text, "-1 ms");
	assert_string_equal(psim_quantity_label(3600, PSIM_TIME).text, "3600 s");
	assert_string_equal(psim_quantity_label(1, PSIM_LINES).text, "1 line");
	assert_string_equal(psim_number_label(1200, 2).text, "1200");
	assert_string_equal(psim_number_label(0.000125, 5).text, "0.000125");
}

TEST(rates_give_ticks_and_round_up_to_those_on_offer)
{
	assert_int_equal(psim_tick_of_rate(24e6).numerator, 1);
	assert_int_equal(psim_tick_of_rate(24e6).denominator, 24000000);
	assert_near(psim_tick_seconds(psim_tick_of_rate(1e6 / 3), 1), 3e-6, 1e-19);
	assert_near(psim_sample_rate_round_up(2e8), 2e8, 0);
	assert_near(psim_sample_rate_round_up(2.01e8), 2.5e8, 0);
	assert_near(psim_sample_rate_round_up(5.1e8), 1e9, 0);
}

#define DECODE(bytes, error) \
	psim_text_decode((const uint8_t *)(bytes), sizeof(bytes) - 1, "f", error)

TEST(text_is_decoded_however_it_was_saved)
{
	GError *error = NULL;

	assert_text(DECODE("\xef\xbb\xbf"
			   "a\r\nb\rc",
			   NULL),
		    "a\nb\nc");
	assert_text(DECODE("\xff\xfe\xb5\0s\0", NULL), "µs");
	assert_text(DECODE("\0t\0e\0x\0t", NULL), "text");
	assert_text(DECODE("\xff\xfe\0\0x\0\0\0", NULL), "x");
	assert_text(DECODE("\x93\x96"
			   "5\xa0\xb5s\x94",
			   NULL),
		    "\"-5 µs\"");
	assert_text(DECODE("\xfe\xff", NULL), "");
	assert_null(DECODE("a\0\1\2", &error));
	assert_error(&error, PSIM_ERROR_FILE, "f: not a text file");
}

TEST(a_missing_or_endless_file_is_refused)
{
	GError *error = NULL;

	assert_null(psim_text_load(scratch_path("none"), &error));
	assert_error(&error, PSIM_ERROR_FILE, "check the path");
	assert_null(psim_text_load("/dev/zero", &error));
	assert_error(&error, PSIM_ERROR_FILE, "limit of 4 MiB");
}

TEST(text_is_made_harmless)
{
	const char turning[] = { 'a', '\xe2', '\x80', '\xae', '\xff', '\0' };
	GError *error = NULL;

	assert_text(psim_text_harmless("µ\x1b[2J\n"), "µ\\x1b[2J\\x0a");
	assert_text(psim_text_harmless(turning), "a\\u202e\xef\xbf\xbd");
	assert_text(psim_text_markup("<a b=\"&\">\n\1"), "&lt;a b=&quot;&amp;&quot;&gt;\n\\x01");
	psim_error_set(&error, PSIM_ERROR_FILE, "%s", "a\a");
	psim_error_prefix(&error, "%s: ", "\r");
	assert_error(&error, PSIM_ERROR_FILE, "\\x0d: a\\x07");
}

TEST(the_nearest_choice_forgives_a_slip_or_a_missing_tail)
{
	static const char *const choices[] = { "min", "min-enab-low", "max", "symbol", NULL };

	assert_string_equal(psim_text_nearest("MAXX", choices), "max");
	assert_string_equal(psim_text_nearest("min-en", choices), "min-enab-low");
	assert_string_equal(psim_text_nearest("sybmol", choices), "symbol");
	/* A swap is one slip, and so nearer than two wrong letters. */
	assert_string_equal(
		psim_text_nearest("abdc", (const char *const[]){ "xydc", "abcd", NULL }), "abcd");
}

TEST(pins_are_found_and_listed)
{
	assert_int_equal(psim_pin_find("g3"), PSIM_PIN_G0 + 3);
	assert_int_equal(psim_pin_find("ud"), PSIM_PIN_UD);
	assert_int_equal(psim_pin_find("R8"), PSIM_PIN_NONE);
	assert_text(psim_pins_text(0x0b01c0 | PSIM_CK | PSIM_SET(PSIM_PIN_VBRT)),
		    "CK, VBRT, R6-R7, G0, B0-B1, B3");
}

TEST(lists_split_at_commas_but_not_decimal_ones)
{
	g_autoptr(GPtrArray) lists = g_ptr_array_new();

	g_ptr_array_add(lists, " a = 2,5V ,,b");

	g_autoptr(GPtrArray) pairs = psim_option_pairs(lists);

	assert_int_equal(pairs->len, 2);
	assert_text(g_strjoinv("|", pairs->pdata[0]), "a|2,5V");
	assert_text(g_strjoinv("|", pairs->pdata[1]), "b|");
}

TEST(an_option_names_itself_when_its_value_is_wrong)
{
	g_autoptr(psim_options) options = psim_options_new();
	GError *error = NULL;

	assert_false(psim_options_set(options, "channels", "65", &error));
	assert_error(&error, PSIM_ERROR_USAGE, "--channels: \"65\" is out of range; give 1 to 64");
	assert_false(psim_options_set(options, "channels", "1.5", &error));
	assert_error(&error, PSIM_ERROR_USAGE, "not a whole number");
	assert_false(psim_options_set(options, "from", "5", &error));
	assert_error(&error, PSIM_ERROR_USAGE, "--from: \"5\" has no unit");
	assert_false(psim_options_set(options, "map", NULL, &error));
	assert_error(&error, PSIM_ERROR_USAGE, "--map: needs a value");
}

TEST(a_key_file_may_have_a_title_comments_and_quotes)
{
	g_autoptr(psim_keyfile) file = psim_keyfile_parse(
		"A title\n; one\n [ Group ] # two\n,,\nA = x # three\nb = \"y # z\"\n\"c\" = \"w\"\n\"d = 1, 2\"\n"
		"e = CS#\nf =\n",
		"f", PSIM_ERROR_PANEL, NULL);

	assert_string_equal(psim_keyfile_text(file, "group", "a"), "x");
	assert_string_equal(psim_keyfile_text(file, "GROUP", "b"), "y # z");
	assert_string_equal(psim_keyfile_text(file, "group", "c"), "w");
	assert_string_equal(psim_keyfile_text(file, "group", "d"), "1, 2");
	assert_string_equal(psim_keyfile_text(file, "group", "e"), "CS#");
	assert_string_equal(psim_keyfile_text(file, "group", "f"), "");
	assert_true(psim_keyfile_check_all_used(file, NULL));
}

TEST(bad_syntax_in_a_key_file_is_named_by_its_line)
{
	static const char *const cases[][2] = {
		{ "a = 1\n", "f:1: expected [group]" },
		{ "[g]\n\nwords\n",
		  "f:3: expected [group], or key = value below one, not \"words\"" },
		{ "[g]\n= 1\n", "f:2: expected" },
		{ "[g]\na = 1\nA = 2\n", "f:2: [g] A: given again on line 3" },
		{ "[g]\n[G]\n", "f:1: [G]: given again on line 2" },
	};

	for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
		GError *error = NULL;

		assert_null(psim_keyfile_parse(cases[i][0], "f", PSIM_ERROR_PANEL, &error));
		assert_error(&error, PSIM_ERROR_PANEL, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(quantities_are_read_as_people_write_them),
		cmocka_unit_test(a_doubtful_quantity_is_refused_with_its_cause),
		cmocka_unit_test(labels_are_short_and_take_a_fitting_prefix),
		cmocka_unit_test(rates_give_ticks_and_round_up_to_those_on_offer),
		cmocka_unit_test(text_is_decoded_however_it_was_saved),
		cmocka_unit_test(a_missing_or_endless_file_is_refused),
		cmocka_unit_test(text_is_made_harmless),
		cmocka_unit_test(the_nearest_choice_forgives_a_slip_or_a_missing_tail),
		cmocka_unit_test(pins_are_found_and_listed),
		cmocka_unit_test(lists_split_at_commas_but_not_decimal_ones),
		cmocka_unit_test(an_option_names_itself_when_its_value_is_wrong),
		cmocka_unit_test(a_key_file_may_have_a_title_comments_and_quotes),
		cmocka_unit_test(bad_syntax_in_a_key_file_is_named_by_its_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
