/* A Linux devicetree's panel-timing and display-timings nodes, or their properties alone. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_devicetree_dialect;

#include <string.h>

#define MAX_NODES 100000

/* The tokenizer splits a name at its hyphens, so a name is known by its last token. */
struct property {
	const struct psim_token *last;
	enum psim_setting setting;
	gboolean overrides; /* It is set from outside the node, through a label. */
};

struct node {
	struct node *parent;
	struct psim_paste_word name;
	uint32_t line;
	GArray *properties; /* struct property; those of a timing only. */
	gboolean is_timing;
	gboolean is_list; /* Of timings, of which one counts. */
	GPtrArray *timings; /* The children of a list. */
	const struct psim_token *native_mode; /* The first token of its value. */
	uint64_t phandle; /* 0 if it has none. */
	const struct psim_token *unsupported; /* The last token of a property that is refused. */
};

struct reader {
	struct psim_search *search;
	GPtrArray *nodes; /* In the text's order. The first is what lies outside all braces. */
	GHashTable *by_block;
	GHashTable *by_label;
};

static void free_node(void *data)
{
	struct node *node = data;

	g_array_unref(node->properties);
	g_ptr_array_unref(node->timings);
	g_free(node);
}

/* The first token of the name that ends at @last. */
static const struct psim_token *name_start(const struct psim_token *last)
{
	const struct psim_token *token = last;

	while (psim_token_in(token - 1, "-,@") && token[-2].kind != PSIM_TOKEN_END &&
	       token[-2].kind != PSIM_TOKEN_OTHER &&
	       token[-2].start + token[-2].length + 1 == token->start)
		token -= 2;
	return token;
}

static struct psim_paste_word name_ending(const struct psim_token *last)
{
	const char *start = name_start(last)->start;

	return (struct psim_paste_word){ .start = start,
					 .length = (size_t)(last->start - start) + last->length };
}

static gboolean name_begins(struct psim_paste_word name, const char *prefix)
{
	return name.length >= strlen(prefix) &&
	       g_ascii_strncasecmp(name.start, prefix, strlen(prefix)) == 0;
}

static struct node *find_label(const struct reader *reader, const struct psim_token *label)
{
	g_autofree char *key = g_strndup(label->start, label->length);

	return g_hash_table_lookup(reader->by_label, key);
}

static uint64_t number_of(const struct psim_token *token)
{
	g_autofree char *text = g_strndup(token->start, token->length);

	return g_ascii_strtoull(text, NULL, 0);
}

static struct node *node_around(const struct reader *reader, const struct psim_token *token)
{
	return g_hash_table_lookup(reader->by_block, GUINT_TO_POINTER(token->block));
}

static struct node *add_node(struct reader *reader, const struct psim_token *last)
{
	struct node *node = g_new0(struct node, 1);

	node->parent = node_around(reader, last + 1);
	node->name = name_ending(last);
	node->line = last->line;
	node->properties = g_array_new(FALSE, FALSE, sizeof(struct property));
	node->timings = g_ptr_array_new();
	node->is_list = name_begins(node->name, "display-timing");
	g_ptr_array_add(reader->nodes, node);
	return node;
}

/* "label: name {" starts a node, and "&label {" adds to one. */
static void open_node(struct reader *reader, uint32_t block)
{
	const struct psim_token *last = psim_code_token(reader->search->code, block) - 1;
	struct node *node = psim_token_is(last - 1, "&") ? find_label(reader, last) : NULL;

	if (!node)
		node = add_node(reader, last);
	g_hash_table_insert(reader->by_block, GUINT_TO_POINTER(block), node);
	for (const struct psim_token *colon = name_start(last) - 1; psim_token_is(colon, ":");
	     colon -= 2)
		g_hash_table_insert(reader->by_label, g_strndup(colon[-1].start, colon[-1].length),
				    node);
}

/* An overlay's __overrides__ and a blob's __symbols__ reuse the names of properties. */
static gboolean is_bookkeeping(const struct node *node)
{
	return name_begins(node->name, "__") && !psim_word_is(node->name, "__overlay__") &&
	       !psim_word_is(node->name, "__dormant__");
}

static void add_setting(struct reader *reader, struct node *node, struct property property)
{
	const struct psim_token *last = property.last;
	const gboolean has_cells = psim_token_is(last + 2, "<");

	/* "hactive=640" outside any node is another format, or prose. */
	if ((!has_cells && !last->block) || is_bookkeeping(node))
		return;
	property.overrides =
		last->block &&
		psim_token_is(psim_code_token(reader->search->code, last->block) - 2, "&");
	g_array_append_val(node->properties, property);
	/* Buses and oscillators have a clock-frequency too. */
	node->is_timing |= has_cells && (property.setting != PSIM_SETTING_CLOCK ||
					 name_begins(node->name, "panel-timing") ||
					 (node->parent && node->parent->is_list));
}

static void add_property(struct reader *reader, const struct psim_token *last)
{
	struct node *node = node_around(reader, last);
	const struct psim_paste_word name = name_ending(last);
	const enum psim_setting setting =
		psim_dialect_find(&psim_devicetree_dialect, name.start, name.length);

	if (psim_token_is(last + 1, ";")) {
		if (psim_word_is(name, "interlaced") || psim_word_is(name, "doublescan") ||
		    psim_word_is(name, "doubleclk") ||
		    (setting < PSIM_SETTING_COUNT && last->block))
			node->unsupported = last;
	} else if (setting < PSIM_SETTING_COUNT) {
		add_setting(reader, node, (struct property){ .last = last, .setting = setting });
	} else if (psim_word_is(name, "native-mode")) {
		node->native_mode = last + 2 + psim_token_is(last + 2, "<");
		node->is_list = TRUE;
	} else if (psim_word_is(name, "phandle") || psim_word_is(name, "linux,phandle")) {
		node->phandle = number_of(last + 3);
	}
}

static void build_tree(struct reader *reader)
{
	const struct psim_code *code = reader->search->code;

	g_hash_table_insert(reader->by_block, NULL,
			    add_node(reader, psim_code_token(code, PSIM_TOKEN_MARGIN - 1)));
	for (uint32_t i = PSIM_TOKEN_MARGIN; i < code->tokens->len; i++) {
		const struct psim_token *token = psim_code_token(code, i);

		if (reader->nodes->len > MAX_NODES) {
			psim_draft_fail(
				psim_draft_new(reader->search, token->line), token->line,
				"there are more than %d blocks in braces; keep only the timing",
				MAX_NODES);
			return;
		}
		if (psim_token_is(token, "{"))
			open_node(reader, i);
		else if (token->kind == PSIM_TOKEN_NAME && psim_token_in(token + 1, "=;"))
			add_property(reader, token);
	}
}

static const struct psim_token *cells_end(const struct psim_token *token)
{
	for (int depth = 0; token->kind != PSIM_TOKEN_END && !psim_token_in(token, ";="); token++) {
		if (depth <= 0 && psim_token_is(token, ">"))
			break;
		depth += psim_token_is(token, "(") - psim_token_is(token, ")");
	}
	return token;
}

/* "<1 2 3>" is the same as "<1>, <2>, <3>". */
static gboolean read_cells(struct psim_code *code, const struct psim_token *open, GArray *cells,
			   GError **error)
{
	for (;;) {
		const struct psim_expression list = { .first = open + 1,
						      .end = cells_end(open + 1) };

		if (!psim_token_is(open, "<") || !psim_token_is(list.end, ">"))
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_TIMING,
				"its value is not between < and >; write it like <640>");
		if (!psim_code_evaluate_cells(code, &list, cells, error))
			return FALSE;
		if (!psim_token_is(list.end + 1, ",") || !psim_token_is(list.end + 2, "<"))
			return TRUE;
		open = list.end + 2;
	}
}

static void read_property(struct psim_code *code, struct psim_draft *draft,
			  const struct property *property)
{
	const char *key = psim_devicetree_dialect.keys[property->setting];
	const gboolean is_flag = psim_setting_is_flag(property->setting);
	const uint32_t line = property->last->line;
	struct psim_value *known = &draft->values[property->setting];
	g_autoptr(GArray) cells = g_array_new(FALSE, TRUE, sizeof(double));
	g_autoptr(GError) error = NULL;

	if (!read_cells(code, property->last + 2, cells, &error))
		psim_draft_fail(draft, line, "cannot work out %s: %s", key, error->message);
	else if (cells->len != 1 && (cells->len != 3 || is_flag))
		psim_draft_fail(draft, line, "%s has %u values; write %s", key, cells->len,
				is_flag ? "<0> or <1>" : "<typ> or <min typ max>");
	if (property->overrides && known->line) {
		psim_draft_note(draft, "%s on line %u overrides line %u.", key, line, known->line);
		known->line = 0;
	}
	g_array_set_size(cells, cells->len == 3 ? 3 : 1);

	const double *cell = &g_array_index(cells, double, 0);

	psim_draft_set_range(draft, property->setting,
			     (struct psim_value){ (int64_t)cell[0], (int64_t)cell[cells->len / 2],
						  (int64_t)cell[cells->len - 1], line });
	psim_draft_check_branch(draft, property->last);
}

static void refuse_property(struct psim_draft *draft, const struct psim_token *last)
{
	const struct psim_paste_word name = name_ending(last);
	g_autofree char *text = g_strndup(name.start, name.length);

	if (psim_dialect_find(draft->dialect, name.start, name.length) == PSIM_SETTING_COUNT)
		psim_draft_refuse_scan(draft, last->line, text);
	else
		psim_draft_fail(draft, last->line,
				"%s has no value; give it one, or remove it from the node", text);
}

static struct psim_draft *read_timing(struct reader *reader, const struct node *node)
{
	const struct property *properties = &g_array_index(node->properties, struct property, 0);
	struct psim_draft *draft =
		psim_draft_new(reader->search, node->parent ? node->line : properties->last->line);

	draft->may_be_prose = !node->parent;
	for (guint i = 0; i < node->properties->len; i++)
		read_property(reader->search->code, draft, &properties[i]);
	if (node->unsupported)
		refuse_property(draft, node->unsupported);
	return draft;
}

/* By label, or in a decompiled tree by number. People also write the node's name for a label. */
static gboolean refers_to(const struct reader *reader, const struct psim_token *reference,
			  const struct node *node)
{
	if (!psim_token_is(reference, "&"))
		return node->phandle && node->phandle == number_of(reference);

	const struct node *labelled = find_label(reader, reference + 1);

	if (labelled)
		return labelled == node;
	return node->name.length == reference[1].length &&
	       memcmp(node->name.start, reference[1].start, node->name.length) == 0;
}

static void read_list(struct reader *reader, const struct node *list)
{
	const struct psim_token *native = list->native_mode;

	for (guint i = 0; i < list->timings->len; i++) {
		const struct node *node = g_ptr_array_index(list->timings, i);

		if (native && !refers_to(reader, native, node))
			continue;

		struct psim_draft *draft = read_timing(reader, node);

		if (native)
			psim_draft_check_branch(draft, native);
		if (list->timings->len > 1)
			psim_draft_note(draft,
					"Of %u display timings, %.*s on line %u is read: %s.",
					list->timings->len, PSIM_EXCERPT(node->name), node->line,
					native ? "native-mode names it"
					       : "it is the first, and there is no native-mode");
		return;
	}
	if (native)
		psim_draft_fail(
			psim_draft_new(reader->search, native->line), native->line,
			"native-mode names none of the timings beside it; add that timing, or correct the label");
}

static void read_devicetree(struct psim_search *search)
{
	g_autoptr(GPtrArray) nodes = g_ptr_array_new_with_free_func(free_node);
	g_autoptr(GHashTable) by_block = g_hash_table_new(NULL, NULL);
	g_autoptr(GHashTable) by_label =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct reader reader = { search, nodes, by_block, by_label };

	build_tree(&reader);
	for (guint i = 0; i < nodes->len; i++) {
		struct node *node = g_ptr_array_index(nodes, i);

		if (node->is_timing && node->parent && node->parent->is_list)
			g_ptr_array_add(node->parent->timings, node);
		else if (node->is_timing)
			read_timing(&reader, node);
	}
	for (guint i = 0; i < nodes->len; i++) {
		const struct node *node = g_ptr_array_index(nodes, i);

		if (node->timings->len)
			read_list(&reader, node);
	}
}

static void print_devicetree(struct psim_printout *out)
{
	psim_text_append(out->text, "/* %s */\npanel-timing {\n", out->name);
	for (enum psim_setting setting = 0; setting < PSIM_SETTING_COUNT; setting++)
		if (out->values[setting] != PSIM_UNSTATED)
			psim_text_append(out->text, "\t%s = <%" PRId64 ">;\n",
					 psim_devicetree_dialect.keys[setting],
					 out->values[setting]);
	g_string_append(out->text, "};\n");
}

const struct psim_dialect psim_devicetree_dialect = {
	.name = "devicetree",
.description = "a devicetree panel-timing or display-timings node",
.keys = {
[PSIM_SETTING_CLOCK] = "clock-frequency",
[PSIM_SETTING_HACTIVE] = "hactive",
[PSIM_SETTING_HFRONT] = "hfront-porch",
[PSIM_SETTING_HSYNC] = "hsync-len",
[PSIM_SETTING_HBACK] = "hback-porch",
[PSIM_SETTING_VACTIVE] = "vactive",
[PSIM_SETTING_VFRONT] = "vfront-porch",
[PSIM_SETTING_VSYNC] = "vsync-len",
[PSIM_SETTING_VBACK] = "vback-porch",
[PSIM_SETTING_HSYNC_POLARITY] = "hsync-active",
[PSIM_SETTING_VSYNC_POLARITY] = "vsync-active",
[PSIM_SETTING_ENAB_POLARITY] = "de-active",
[PSIM_SETTING_DRIVE_EDGE] = "pixelclk-active",
},
	.cleared = { .hsync = PSIM_ACTIVE_LOW,
		     .vsync = PSIM_ACTIVE_LOW,
		     .enab = PSIM_ACTIVE_LOW,
		     .drive = PSIM_DRIVE_FALLING },
	.read = read_devicetree,
	.print = print_devicetree,
};
