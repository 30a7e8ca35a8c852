/* Saleae Logic 2 sessions: a zip whose meta.json names the channels and their members. */
#include "base/text.h"
#include "formats/saleae/sal-channel.h"

#include <json-glib/json-glib.h>
#include <string.h>

#define META "meta.json"
/* json-glib's parser recurses without a limit. */
#define MAX_JSON_DEPTH 64

struct listed_channel {
	int64_t number;
	const char *member;
};

struct sal {
	const char *name;
	struct psim_header *header;
	struct psim_archive *archive;
	GPtrArray *channels; /* struct psim_sal_channel */
	int64_t origin_sample;
};

static gboolean sal_recognise(struct psim_input *input)
{
	return psim_archive_input_has(input, META);
}

#define FAIL(sal, error, cause)                                                         \
	PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "%s: " META ": %s. " PSIM_SAL_REMEDY, \
		       (sal)->name, cause)

/* Also FALSE for comments and single quotes, which json-glib takes, and which could hide brackets.
 */
static gboolean is_shallow_json(const char *text)
{
	gboolean quoted = FALSE;
	int depth = 0;

	for (; *text && depth >= 0 && depth <= MAX_JSON_DEPTH; text++) {
		if (quoted && *text == '\\' && text[1])
			text++;
		else if (*text == '"')
			quoted = !quoted;
		else if (!quoted && strchr("'/#", *text))
			return FALSE;
		else if (!quoted)
			depth += (*text == '[' || *text == '{') - (*text == ']' || *text == '}');
	}
	return !*text;
}

/* These take NULL, or a node of another type, for one that is absent. */
static JsonNode *child(JsonNode *node, const char *key)
{
	return node && JSON_NODE_HOLDS_OBJECT(node)
		       ? json_object_get_member(json_node_get_object(node), key)
		       : NULL;
}

static JsonNode *element(JsonNode *node, unsigned int index)
{
	JsonArray *array = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;

	return array && index < json_array_get_length(array) ? json_array_get_element(array, index)
							     : NULL;
}

static const char *text_of(JsonNode *node)
{
	return node && json_node_get_value_type(node) == G_TYPE_STRING ? json_node_get_string(node)
								       : "";
}

static gboolean is_digital(JsonNode *channel)
{
	return strcmp(text_of(child(channel, "type")), "Digital") == 0;
}

/* Older sessions call it "index". -1 if there is none. */
static int64_t number_of(JsonNode *channel)
{
	JsonNode *node = child(channel, "deviceChannel");

	node = node ? node : child(channel, "index");
	return node && json_node_get_value_type(node) == G_TYPE_INT64 ? json_node_get_int(node)
								      : -1;
}

static void add_name(const struct sal *sal, JsonNode *root, int64_t number)
{
	JsonNode *rows = child(child(root, "data"), "rowsSettings");
	g_autofree char *plain = g_strdup_printf("Channel %" G_GINT64_FORMAT, number);
	const char *name = "";
	JsonNode *row;

	for (unsigned int i = 0; !*name && (row = element(rows, i)); i++)
		if (is_digital(child(row, "channel")) && number_of(child(row, "channel")) == number)
			name = text_of(child(row, "name"));
	psim_header_add_wire(sal->header, *name ? name : plain, FALSE);
}

static int compare_numbers(const void *one, const void *other)
{
	const struct listed_channel *a = one;
	const struct listed_channel *b = other;

	return (a->number > b->number) - (a->number < b->number);
}

static gboolean list_channels(const struct sal *sal, JsonNode *root, GArray *list, GError **error)
{
	JsonNode *entry;

	for (unsigned int i = 0; (entry = element(child(root, "binData"), i)); i++) {
		const char *file = text_of(child(entry, "file"));
		const struct listed_channel channel = { number_of(entry),
							g_str_has_prefix(file, "./") ? file + 2
										     : file };

		if (is_digital(entry))
			g_array_append_val(list, channel);
		else
			psim_text_add(
				sal->header->warnings,
				"The session's analog channels are left out; to read them, export raw data from Logic 2.");
	}
	g_array_sort(list, compare_numbers);
	if (!list->len)
		return FAIL(sal, error, "it lists no digital channel, and only those are read");
	if (list->len > PSIM_MAX_ZIP_CHANNELS)
		return FAIL(sal, error, "it lists more channels than the limit for a zip file");

	const struct listed_channel *channels = (const void *)list->data;

	for (unsigned int i = 0; i < list->len; i++) {
		gboolean own = channels[i].number >= 0 && *channels[i].member;

		for (unsigned int j = 0; own && j < i; j++)
			own = channels[j].number != channels[i].number &&
			      strcmp(channels[j].member, channels[i].member) != 0;
		if (!own)
			return FAIL(sal, error, "a channel lacks a number or a file of its own");
	}
	return TRUE;
}

static gboolean open_channels(struct sal *sal, JsonNode *root, const GArray *list, GError **error)
{
	double rate_hz = 0;

	sal->origin_sample = PSIM_MAX_TICK;
	for (unsigned int i = 0; i < list->len; i++) {
		const struct listed_channel *listed =
			&g_array_index(list, struct listed_channel, i);
		struct psim_sal_facts facts = { 0 };
		struct psim_sal_channel *channel = psim_sal_channel_open(
			sal->archive, sal->name, listed->member, &facts, error);

		if (!channel)
			return FALSE;
		g_ptr_array_add(sal->channels, channel);
		if (i && facts.rate_hz != rate_hz)
			return FAIL(sal, error, "the channels that it lists differ in sample rate");
		rate_hz = facts.rate_hz;
		sal->origin_sample = MIN(sal->origin_sample, facts.first_sample);
		add_name(sal, root, listed->number);
		if (facts.has_unread_fields)
			psim_text_add(
				sal->header->warnings,
				"The session sets fields whose meaning is not known. All that it stores is read, which may be more than Logic 2 shows.");
	}
	psim_header_set_rate(sal->header, rate_hz);
	sal->header->origin_s = (double)sal->origin_sample / rate_hz;
	return TRUE;
}

static gboolean read_meta(struct sal *sal, GError **error)
{
	g_autofree char *text = psim_archive_text(sal->archive, META, error);
	g_autoptr(JsonParser) parser = json_parser_new_immutable();
	g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(struct listed_channel));

	if (!text)
		return FALSE;
	if (*text != '{' || !is_shallow_json(text) ||
	    !json_parser_load_from_data(parser, text, -1, NULL))
		return FAIL(sal, error, "it is not the JSON of a Logic 2 session");

	JsonNode *root = json_parser_get_root(parser);

	return list_channels(sal, root, list, error) && open_channels(sal, root, list, error);
}

static void sal_close(void *state)
{
	struct sal *sal = state;

	g_ptr_array_unref(sal->channels);
	g_clear_pointer(&sal->archive, psim_archive_free);
	g_free(sal);
}

typedef struct sal sal_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sal_state, sal_close)

static void *sal_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		      struct psim_header *header, GError **error)
{
	g_autoptr(sal_state) sal = g_new0(struct sal, 1);

	sal->name = input->name;
	sal->header = header;
	sal->channels = g_ptr_array_new_with_free_func((GDestroyNotify)psim_sal_channel_free);
	sal->archive = psim_archive_open(input, error);
	psim_text_add(
		header->warnings,
		"Saleae does not publish the layout of .sal; it is read as others have worked it out. If in doubt, export raw data from Logic 2.");
	return sal->archive && read_meta(sal, error) ? g_steal_pointer(&sal) : NULL;
}

static gboolean sal_read(void *state, struct psim_collector *collector, GError **error)
{
	const struct sal *sal = state;
	struct psim_level_merge merge = { .name = sal->name,
					  .warnings = sal->header->warnings,
					  .read = psim_sal_channel_levels,
					  .channels = sal->channels->pdata,
					  .count = sal->channels->len,
					  .last_tick = PSIM_MAX_TICK - 1 };
	int64_t untapped_last_tick = PSIM_MAX_TICK - 1;
	GError *cause = NULL;

	/* A channel that is not wanted does not cut the others short. */
	for (uint32_t i = 0; i < merge.count; i++)
		psim_sal_channel_start(merge.channels[i], sal->origin_sample,
				       collector->tap_count ? &untapped_last_tick
							    : &merge.last_tick);
	for (size_t i = 0; i < collector->tap_count; i++)
		psim_sal_channel_start(merge.channels[collector->taps[i].channel],
				       sal->origin_sample, &merge.last_tick);
	psim_level_merge_run(&merge, collector, collector, &cause);
	for (uint32_t i = 0; !cause && i < merge.count; i++)
		psim_chain_finish(psim_sal_channel_chain(merge.channels[i]), FALSE, &cause);
	collector->end_tick = merge.last_tick + 1;
	return psim_reader_outcome(cause, error);
}

const struct psim_reader psim_sal_reader = {
	.name = "sal",
	.recognise = sal_recognise,
	.open = sal_open,
	.read = sal_read,
	.close = sal_close,
};
