/* Synthetic Logic 2 sessions. */
#include "support/binary.h"

#define FILES                                                                                   \
	"\"binData\":[{\"type\":\"Digital\",\"deviceChannel\":4,\"file\":\"./digital-4.bin\"}," \
	"{\"type\":\"Digital\",\"index\":1,\"file\":\"./digital-1.bin\"}]"
#define ROW(type, name) \
	"{\"name\":\"" name "\",\"channel\":{\"type\":\"" type "\",\"deviceChannel\":4}}"
#define META      \
	"{" FILES \
	",\"data\":{\"rowsSettings\":[" ROW("Analog", "rail") "," ROW("Digital", "DE") "]}}"

struct chunk {
	uint64_t first;
	uint64_t end;
	uint64_t level;
	const char *runs; /* NULL ends a list. No run here is of one sample, whose byte is 0. */
};

#define CHUNKS(...) ((const struct chunk[]){ __VA_ARGS__, { 0 } })
#define STILL CHUNKS({ 0, 10, 0, "\x09" })

static GString *channel_of(uint32_t version, const struct chunk *chunks)
{
	GString *out = g_string_new("<SALEAE>");
	uint64_t count = 0;

	while (chunks[count].runs)
		count++;
	append_le(out, version, 4);
	append_le(out, 100, 4);
	append_le(out, 1, 1);
	append_le(out, UINT64_C(0x4197d78400000000), 8); /* 1e8 */
	append_le(out, 0, 16 + 2);
	append_le(out, count, 8);
	for (; chunks->runs; chunks++) {
		append_le(out, chunks->first, 8);
		append_le(out, chunks->end, 8);
		append_le(out, version == 1 ? 0 : chunks->level, version == 1 ? 24 : 2);
		append_le(out, strlen(chunks->runs), 8);
		g_string_append(out, chunks->runs);
		if (version == 1) {
			append_le(out, 2, 8);
			append_le(out, 0, 16);
			append_le(out, chunks->level, 4);
			append_le(out, 0, 20);
		}
	}
	return out;
}

/* Takes the two channels. */
static const char *session_of(const char *meta, GString *one, GString *four)
{
	const char *path = ZIP("a.sal", { "digital-1.bin", one->str, .size = one->len },
			       { "digital-4.bin", four->str, .size = four->len },
			       { "meta.json", meta, .size = strlen(meta) });

	g_string_free(one, TRUE);
	g_string_free(four, TRUE);
	return path;
}

static void refuse(GString *channel, const char *part)
{
	must_refuse(session_of(META, channel, channel_of(3, STILL)), NULL, part);
}

static void refuse_meta(const char *meta, const char *part)
{
	must_refuse(session_of(meta, channel_of(3, STILL), channel_of(3, STILL)), NULL, part);
}

static GString *with_byte(size_t offset, char byte)
{
	GString *channel = channel_of(3, STILL);

	channel->str[offset] = byte;
	return channel;
}

TEST(each_version_gives_names_rate_and_edges)
{
	for (uint32_t version = 1; version <= 3; version++) {
		/* 41 7f is 256 samples, and 41 80 01 is 16386. */
		g_autoptr(test_reading) reading = must_read(
			session_of(
				META,
				channel_of(version, CHUNKS({ 0, 260, 1, "\x03\x41\x7f" },
							   { 260, 16650, 0, "\x41\x80\x01\x03" })),
				channel_of(version, CHUNKS({ 0, 10, 0, "\x09" },
							   { 10, 16650, 1, "\x41\x81\x7f" }))),
			NULL);

		assert_string_equal(reading->format, "sal");
		assert_channel_names(reading, "Channel 1,DE");
		assert_int_equal(reading->header.tick.denominator, 100000000);
		assert_edge_list(reading, "0:1 4:0 10:2 16646:3 end:16650");
		assert_int_equal(reading->activity[0].edges, 2);
		assert_one_warning(reading, "Saleae does not publish");
	}
}

TEST(a_trimmed_start_is_the_origin_and_a_hole_is_a_gap)
{
	g_autoptr(test_reading) reading = must_read(
		session_of(META,
			   channel_of(3, CHUNKS({ 500, 504, 1, "\x03" }, { 507, 510, 0, "\x02" })),
			   channel_of(3, CHUNKS({ 500, 512, 1, "\x0b" }))),
		NULL);

	assert_near(reading->header.origin_s, 5e-6, 1e-15);
	assert_edge_list(reading, "0:3 4:gap 7:2 end:10");
}

TEST(a_version_or_a_sum_that_does_not_fit_is_refused)
{
	refuse(channel_of(4, STILL), "version 4 is not one of 1 to 3. Saleae does not publish");
	refuse(channel_of(3, CHUNKS({ 0, 10, 0, "\x08" })), "runs do not add up");
	refuse(channel_of(3, CHUNKS({ 0, 10, 0, "\x0a" })), "runs do not add up");
	refuse(channel_of(1, CHUNKS({ 0, 10, 0, "\x09\x01" })), "runs do not add up");
	refuse(channel_of(3, CHUNKS({ 0, 10, 0, "\x89\x01" })), "middle of a number");
	refuse(channel_of(3, CHUNKS({ 0, 10, 0, "\x7f\xff\xff\xff\xff\xff\xff\xff\xff\xff\x7f" })),
	       "impossibly long");
	refuse(channel_of(3, CHUNKS({ 0, 10, 2, "\x09" })), "neither 0 nor 1");
	refuse(channel_of(3, CHUNKS({ 0, 10, 0, "\x09" }, { 8, 10, 0, "\x01" })), "backwards");
	refuse(g_string_append_c(channel_of(3, STILL), 'x'), "more data follows");
	refuse(g_string_truncate(channel_of(3, STILL), 60),
	       "digital-1.bin: before offset 60: it ends");
	refuse(with_byte(12, 101), "not a digital channel");
	refuse(with_byte(23, 0x57), "differ in sample rate");
	refuse(with_byte(50, 1), "more than the file holds");
}

TEST(a_description_that_is_no_sessions_is_refused)
{
	g_autofree char *brackets = g_strnfill(500000, '[');
	g_autofree char *deep = g_strconcat("{\"a\":", brackets, NULL);

	refuse_meta(deep, "not the JSON");
	refuse_meta("{\"binData\":7}", "no digital channel");
	refuse_meta("{\"binData\":[{\"type\":\"Digital\",\"index\":0,\"file\":3}]}",
		    "lacks a number");
	refuse_meta("{\"binData\":[{\"type\":\"Digital\",\"index\":0,\"file\":\"x\"}]}",
		    "x is missing");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_version_gives_names_rate_and_edges),
		cmocka_unit_test(a_trimmed_start_is_the_origin_and_a_hole_is_a_gap),
		cmocka_unit_test(a_version_or_a_sum_that_does_not_fit_is_refused),
		cmocka_unit_test(a_description_that_is_no_sessions_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
