/* ESPHome's YAML, by the display.py of its components rpi_dpi_rgb, st7701s and mipi_rgb. */
#include "videomode/dialect.h"

#include <string.h>
#include <yaml.h>

#define MAX_DEPTH 64
#define MAX_SUBSTITUTIONS 16
#define MAX_VALUE_LENGTH 80

struct entry {
	char key[24];
	char value[MAX_VALUE_LENGTH]; /* Empty for a list or a mapping. */
	uint32_t line;
};

struct reader {
	yaml_parser_t parser;
	uint32_t first_line;
	GPtrArray *mappings; /* Each an array of struct entry. */
	GHashTable *substitutions;
};

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it. */
/* Read the node under @key in @outer, into @entry if it is a scalar. FALSE where the nodes end. */
static gboolean read_node(struct reader *reader, GArray *outer, const char *key,
			  struct entry *entry, int depth)
{
	yaml_event_t event = { 0 };

	if (depth > MAX_DEPTH)
		reader->parser.problem = "it is nested too deeply";
	if (reader->parser.problem || !yaml_parser_parse(&reader->parser, &event))
		return FALSE;

	const yaml_event_type_t type = event.type;

	*entry = (struct entry){ .line = reader->first_line + (uint32_t)event.start_mark.line };
	if (type == YAML_SCALAR_EVENT)
		g_snprintf(entry->value, sizeof(entry->value), "%s%s",
			   event.data.scalar.tag ? "!" : "", event.data.scalar.value);
	yaml_event_delete(&event);

	GArray *mapping = outer;
	struct entry name;
	struct entry inner;

	if (type == YAML_MAPPING_START_EVENT && (!outer || strcmp(key, "dimensions") != 0))
		g_ptr_array_add(reader->mappings,
				mapping = g_array_new(FALSE, FALSE, sizeof(inner)));
	while (type == YAML_MAPPING_START_EVENT && read_node(reader, NULL, "", &name, depth + 1) &&
	       read_node(reader, mapping, name.value, &inner, depth + 1)) {
		g_strlcpy(inner.key, name.value, sizeof(inner.key));
		g_array_append_val(mapping, inner);
		if (strcmp(key, "substitutions") == 0)
			g_hash_table_insert(reader->substitutions, g_strdup(name.value),
					    g_strdup(inner.value));
	}
	if (type == YAML_STREAM_START_EVENT || type == YAML_DOCUMENT_START_EVENT ||
	    type == YAML_SEQUENCE_START_EVENT)
		while (read_node(reader, NULL, "", &inner, depth + 1))
			continue;
	return type == YAML_SCALAR_EVENT || type == YAML_ALIAS_EVENT ||
	       type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;
}
/* NOLINTEND(misc-no-recursion) */

/* Fill in $name and ${name}. One that is not known stays, and is then no number. */
static void substitute(const struct reader *reader, char *value)
{
	for (int i = 0; i < MAX_SUBSTITUTIONS && strchr(value, '$'); i++) {
		char *sign = strchr(value, '$');
		const size_t brace = sign[1] == '{';
		g_autofree char *name = g_strndup(
			sign + 1 + brace,
			strspn(sign + 1 + brace, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_"));
		const char *rest = sign + 1 + brace + strlen(name);
		const char *known = g_hash_table_lookup(reader->substitutions, name);

		if (!known || (brace && *rest != '}'))
			return;

		g_autofree char *tail = g_strconcat(known, rest + brace, NULL);

		g_strlcpy(sign, tail, MAX_VALUE_LENGTH - (size_t)(sign - value));
	}
}

static const char *find(const GArray *mapping, const char *key)
{
	for (guint i = 0; i < mapping->len; i++)
		if (strcmp(g_array_index(mapping, struct entry, i).key, key) == 0)
			return g_array_index(mapping, struct entry, i).value;
	return NULL;
}

static void read_entry(struct psim_draft *draft, const char *name, char *value, uint32_t line)
{
	const enum psim_setting key = psim_dialect_find(draft->dialect, name, strlen(name));
	const size_t length = strlen(g_strstrip(value));
	const struct psim_paste_word word = { value, length, .line = line };

	if (key == PSIM_SETTING_CLOCK)
		psim_draft_read_clock(draft, value, line);
	else if (key == PSIM_SETTING_DRIVE_EDGE && psim_word_truth(word) < 0)
		psim_draft_fail(draft, line, "%s is \"%s\"; write true or false", name, value);
	else if (key == PSIM_SETTING_DRIVE_EDGE)
		psim_draft_set(draft, key, psim_word_truth(word), line);
	else if (key != PSIM_SETTING_COUNT)
		psim_draft_set(draft, key, psim_draft_read_word(draft, word, name), line);
	else if (strcmp(name, "id") == 0)
		psim_names_add(draft->names, value, length);
}

static void read_display(struct psim_search *search, const struct reader *reader, GArray *mapping)
{
	static const struct psim_timing unknown_model = { .hsync = PSIM_ACTIVE_LOW,
							  PSIM_ACTIVE_LOW,
							  PSIM_ACTIVE_HIGH };
	struct entry *entries = (struct entry *)(void *)mapping->data;

	for (guint i = 0; i < mapping->len; i++)
		substitute(reader, entries[i].value);

	const char *platform = find(mapping, "platform");
	const char *model = find(mapping, "model");
	const gboolean is_mipi = g_strcmp0(platform, "mipi_rgb") == 0;
	const gboolean is_known =
		is_mipi || !g_strcmp0(platform, "rpi_dpi_rgb") || !g_strcmp0(platform, "st7701s");

	if (!is_known &&
	    !(find(mapping, "hsync_back_porch") && (platform || find(mapping, "dimensions"))))
		return;

	struct psim_draft *draft = psim_draft_new(search, entries->line);

	for (guint i = 0; i < mapping->len; i++) {
		char *cross = strcmp(entries[i].key, "dimensions") == 0
				      ? strpbrk(entries[i].value, "xX")
				      : NULL;

		if (cross) {
			*cross = '\0';
			read_entry(draft, "height", cross + 1, entries[i].line);
		}
		read_entry(draft, cross ? "width" : entries[i].key, entries[i].value,
			   entries[i].line);
	}
	/* What is merged in, or comes with one of mipi_rgb's models, is not in the text. */
	if (!platform || find(mapping, "<<") ||
	    (is_mipi && (!model || !psim_pattern_occurs("(?i)^(rpi|custom)$", model))))
		draft->defaults = unknown_model;
	else if (is_mipi)
		draft->defaults = (struct psim_timing){ 40e6, PSIM_LEVELS(LOW, LOW, HIGH, RISING) };
	if (platform && !is_known)
		psim_draft_fail(
			draft, draft->line,
			"the platform %s is not known as a parallel RGB bus; only rpi_dpi_rgb, st7701s and mipi_rgb are read",
			platform);
	else if (is_mipi && model && !draft->defaults.clock_hz && !psim_draft_is_complete(draft))
		psim_draft_fail(
			draft, draft->line,
			"the model %s takes its timing from ESPHome's own tables; write out dimensions, the porches, the pulse widths and pclk_frequency",
			model);
}

static void read_yaml(struct psim_search *search, struct reader *reader, const char *start,
		      const char *end)
{
	g_autofree char *text = g_strndup(start, (size_t)(end - start));
	const guint known = reader->mappings->len;
	struct entry unused;

	if (!(strstr(text, "platform:") || strstr(text, "hsync_") ||
	      strstr(text, "substitutions:")) ||
	    !yaml_parser_initialize(&reader->parser))
		return;
	yaml_parser_set_input_string(&reader->parser, (const unsigned char *)text, strlen(text));
	read_node(reader, NULL, "", &unused, 0);
	if (reader->parser.problem) {
		struct psim_draft *draft = psim_draft_new(search, reader->first_line);

		draft->may_be_prose = TRUE;
		psim_draft_fail(draft,
				reader->first_line + (uint32_t)reader->parser.problem_mark.line,
				"this is not valid YAML: %s; mend it, or keep only the display",
				reader->parser.problem);
		g_ptr_array_set_size(reader->mappings, (gint)known);
	}
	yaml_parser_delete(&reader->parser);
}

static gboolean starts_entry(const char *text)
{
	const size_t key = strcspn(text, ": \n");

	return strncmp(text, "- ", 2) == 0 ||
	       (key && text[key] == ':' && strchr(" \n", text[key + 1]));
}

/* A post is no YAML as a whole, so each run of lines that is shaped like YAML is parsed apart. */
static void read_esphome(struct psim_search *search)
{
	g_autoptr(GPtrArray) mappings =
		g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
	g_autoptr(GHashTable) substitutions =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	struct reader reader = { .mappings = mappings, .substitutions = substitutions };
	const char *at = search->paste->text;
	const char *start = NULL;
	size_t margin = 0;

	for (uint32_t line = 1; *at; line++, at = strchrnul(at, '\n'), at += *at == '\n') {
		const size_t indent = strspn(at, " \t");
		const gboolean is_entry = starts_entry(at + indent);

		if (start && (strchr("#\n", at[indent]) || indent > margin ||
			      (indent == margin && is_entry)))
			continue;
		if (start)
			read_yaml(search, &reader, start, at);
		start = is_entry ? at : NULL;
		margin = indent;
		reader.first_line = line;
	}
	if (start)
		read_yaml(search, &reader, start, at);
	for (guint i = 0; i < mappings->len; i++)
		read_display(search, &reader, mappings->pdata[i]);
}

static const struct psim_constant truths[] = {
	{ "false", "0", PSIM_SETTING_DRIVE_EDGE, PSIM_SETTING_DRIVE_EDGE, 0 },
	{ "true", "1", PSIM_SETTING_DRIVE_EDGE, PSIM_SETTING_DRIVE_EDGE, 1 },
	{ NULL },
};

/* pclk_inverted becomes ESP-IDF's pclk_active_neg. Its other flags stay 0. */
const struct psim_dialect psim_esphome_dialect = {
	.name = "esphome",
	.keys = { "pclk_frequency", PSIM_ESP_COUNTS("width", "height"), NULL, NULL, NULL,
		  "pclk_inverted" },
	.cleared = { PSIM_LEVELS(LOW, LOW, HIGH, FALLING) },
	.defaults = { 16e6,
		      { 0, 20, 10, 10 },
		      { 0, 10, 10, 10 },
		      PSIM_LEVELS(LOW, LOW, HIGH, RISING) },
	.caveat = PSIM_ESP_CAVEAT("pclk_inverted: true"),
	.mark = "platform:[ \"']*+(rpi_dpi_rgb|st7701s|mipi_rgb)|^[ \\t]*+hsync_\\w++:",
	.read = read_esphome,
	.constants = truths,
	.form = "# $(name)\ndisplay:\n  - platform: mipi_rgb\n    model: RPI\n    dimensions:\n"
		"      width: $(width)\n      height: $(height)\n"
		"    pclk_frequency: $(pclk_frequency)Hz\n    $(key): $(value)",
};
