#include "support/binary.h"

#include "base/text.h"

#include <inttypes.h>

const char *scratch_string(const char *name, GString *bytes)
{
	const char *path = scratch_bytes(name, bytes->str, bytes->len);

	g_string_free(bytes, TRUE);
	return path;
}

struct reading *must_read(const char *path, const char *options)
{
	g_autoptr(GError) error = NULL;
	struct reading *reading = reading_load(path, options, &error);

	assert_no_error(error);
	return reading;
}

void must_refuse(const char *path, const char *options, const char *part)
{
	GError *error = NULL;

	assert_null(reading_load(path, options, &error));
	assert_contains(error->message, path);
	assert_error(&error, PSIM_ERROR_CAPTURE, part);
}

static gboolean want_no_more(struct psim_collector *collector G_GNUC_UNUSED)
{
	return FALSE;
}

gboolean read_and_stop(const char *path, GError **error)
{
	g_autoptr(psim_input) input = psim_input_open(path, FALSE, NULL);
	const struct psim_reader *reader = psim_reader_choose(input, NULL, NULL);
	const struct psim_options options = { 0 };
	const struct psim_tap tap = { 0 };
	struct psim_edge room[1];
	struct psim_collector collector = {
		.taps = &tap, .tap_count = 1, .next = room, .end = room + 1, .flush = want_no_more
	};
	struct psim_header header;

	psim_header_init(&header);

	void *state = reader->open(input, &options, &header, NULL);

	assert_non_null(state);

	const gboolean done = reader->read(state, &collector, error);

	reader->close(state);
	psim_header_clear(&header);
	return done;
}

void assert_channel_names(const struct reading *reading, const char *expected)
{
	g_autoptr(GString) text = g_string_new(NULL);

	for (unsigned int i = 0; i < reading->header.channels->len; i++)
		psim_text_append(text, "%s%s", i ? "," : "", CHANNEL(reading, i).name);
	assert_string_equal(text->str, expected);
}

void assert_edge_list(const struct reading *reading, const char *expected)
{
	g_autoptr(GString) text = g_string_new(NULL);

	for (unsigned int i = 0; i < reading->edges->len; i++) {
		const struct psim_edge edge = EDGE(reading, i);

		if (edge.unknown == PSIM_GAP)
			psim_text_append(text, "%" PRId64 ":gap ", edge.tick);
		else
			psim_text_append(text, "%" PRId64 ":%x ", edge.tick,
					 edge.levels | edge.unknown);
	}
	psim_text_append(text, "end:%" PRId64, reading->end_tick);
	assert_string_equal(text->str, expected);
}

void assert_volt_list(const struct reading *reading, const char *expected)
{
	g_autoptr(GString) text = g_string_new(NULL);
	const unsigned int width = reading->volts->len / MAX(reading->volt_ticks->len, 1);

	for (unsigned int i = 0; i < reading->volts->len; i++) {
		if (i % width == 0)
			psim_text_append(text, "%s%" PRId64, i ? " " : "",
					 g_array_index(reading->volt_ticks, int64_t, i / width));
		psim_text_append(text, "%c%g", i % width ? ',' : ':',
				 (double)g_array_index(reading->volts, float, i));
	}
	assert_string_equal(text->str, expected);
}

void assert_one_warning(const struct reading *reading, const char *part)
{
	assert_int_equal(reading->header.warnings->len, 1);
	assert_contains(reading->header.warnings->pdata[0], part);
}
