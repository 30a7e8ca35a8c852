/* The panel-timing and display-timings nodes of Linux and Zephyr, or their properties alone. */
#include "videomode/dialect.h"

extern const struct psim_dialect psim_devicetree_dialect, psim_tilcdc_dialect, psim_zephyr_dialect,
	psim_zephyr_ltdc_dialect;

#include <string.h>

#define MAX_NODES 100000

/* The tokenizer splits a name at its hyphens, so a name is known by its last token. */
struct property {
	const struct psim_token *last;
	enum psim_setting setting;
	gboolean overrides; /* It is set where the node is opened again. */
};

/* The other properties that matter. */
enum named {
	NATIVE_MODE,
	PHANDLE,
	WIDTH,
	HEIGHT,
	AC_BIAS,
	INVERT_CLOCK,
	BACK_COLOUR,
	NAMED_COUNT,
};

static const char *const named_names[NAMED_COUNT] = {
	"native-mode",	  "phandle",	       "width", "height", "ac-bias",
	"invert-pxl-clk", "def-back-color-red"
};

struct node {
	struct node *parent;
	struct psim_paste_word name;
	GString *names; /* Its name, labels and compatible strings. */
	uint32_t line;
	uint32_t block;
	GArray *properties; /* struct property; those of a timing only. */
	gboolean is_timing;
	gboolean is_list; /* Of timings, of which one counts. */
	GPtrArray *timings; /* The children of a list. */
	const struct psim_token *named[NAMED_COUNT]; /* The last token of each one's name. */
	const struct psim_token *unsupported; /* The last token of a property that is refused. */
};

struct reader {
	struct psim_search *search;
	GPtrArray *nodes; /* In the text's order. The first is what lies outside all braces. */
	GHashTable *by_block;
	GHashTable *by_label; /* And by parent and name. */
};

static void free_node(void *data)
{
	struct node *node = data;

	g_array_unref(node->properties);
	g_ptr_array_unref(node->timings);
	g_string_free(node->names, TRUE);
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
	node->names = g_string_new(NULL);
	node->timings = g_ptr_array_new();
	node->is_list = name_begins(node->name, "display-timing");
	psim_names_add(node->names, node->name.start, node->name.length);
	g_ptr_array_add(reader->nodes, node);
	return node;
}

static char *path_of(const struct node *parent, struct psim_paste_word name)
{
	return g_strdup_printf("%p/%.*s", (const void *)parent, PSIM_EXCERPT(name));
}

/* "label: name {" starts a node. "&label {" adds to one, and so does its path in another file. */
static void open_node(struct reader *reader, uint32_t block)
{
	const struct psim_token *last = psim_code_token(reader->search->code, block) - 1;
	char *path = path_of(node_around(reader, last + 1), name_ending(last));
	struct node *node = g_hash_table_lookup(reader->by_label, path);

	if (psim_token_is(last - 1, "&"))
		node = find_label(reader, last);
	else if (node && node->line >> PSIM_LINE_BITS == last->line >> PSIM_LINE_BITS)
		node = NULL;
	if (!node) {
		node = add_node(reader, last);
		node->block = block;
	}
	g_hash_table_insert(reader->by_label, path, node);
	g_hash_table_insert(reader->by_block, GUINT_TO_POINTER(block), node);
	for (const struct psim_token *colon = name_start(last) - 1; psim_token_is(colon, ":");
	     colon -= 2) {
		g_hash_table_insert(reader->by_label, g_strndup(colon[-1].start, colon[-1].length),
				    node);
		psim_names_add(node->names, colon[-1].start, colon[-1].length);
	}
}

/* An overlay's __overrides__, a blob's __symbols__ and a camera's endpoint reuse the names. */
static gboolean is_no_timing(const struct node *node)
{
	return name_begins(node->name, "endpoint") ||
	       (name_begins(node->name, "__") && !psim_word_is(node->name, "__overlay__") &&
		!psim_word_is(node->name, "__dormant__"));
}

static void add_setting(struct node *node, struct property property)
{
	const struct psim_token *last = property.last;
	const gboolean has_cells = psim_token_is(last + 2, "<");

	/* "hactive=640" outside any node is another format, or prose. */
	if ((!has_cells && !last->block) || is_no_timing(node))
		return;
	property.overrides = last->block != node->block;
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
	/* What is in tilcdc's panel-info counts for the panel. */
	struct node *owner = psim_word_is(node->name, "panel-info") ? node->parent : node;
	const gboolean is_deleted = psim_token_is(name_start(last) - 1, "/");
	g_autofree char *path = is_deleted ? path_of(node, name) : NULL;

	if (path)
		g_hash_table_remove(reader->by_label, path);
	for (enum named i = 0; i < NAMED_COUNT; i++)
		if (psim_word_is(name, named_names[i]) ||
		    (i == PHANDLE && psim_word_is(name, "linux,phandle")))
			owner->named[i] = is_deleted ? NULL : last;
	node->is_list |= node->named[NATIVE_MODE] != NULL;
	if (psim_token_is(last + 1, ";")) {
		if (psim_word_is(name, "interlaced") || psim_word_is(name, "doublescan") ||
		    psim_word_is(name, "doubleclk") ||
		    (setting < PSIM_SETTING_COUNT && last->block))
			node->unsupported = last;
	} else if (setting < PSIM_SETTING_COUNT) {
		add_setting(node, (struct property){ .last = last, .setting = setting });
	} else if (psim_word_is(name, "compatible")) {
		for (last += 2; *last->start == '"'; last += 1 + psim_token_is(last + 1, ","))
			psim_names_add(node->names, last->start, last->length);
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
	const char *own_key = draft->dialect->keys[property->setting];
	const char *key = own_key ? own_key : psim_devicetree_dialect.keys[property->setting];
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
		psim_draft_note(draft, "%s on line %s overrides line %s.", key,
				psim_code_line(code, line).text,
				psim_code_line(code, known->line).text);
		known->line = 0;
	}
	g_array_set_size(cells, cells->len == 3 ? 3 : 1);

	double *cell = &g_array_index(cells, double, 0);

	/* of_display_timing.c takes any flag but 0 as 1. */
	cell[0] = is_flag ? cell[0] != 0 : cell[0];
	psim_draft_set_range(draft, property->setting,
			     (struct psim_value){ (int64_t)cell[0], (int64_t)cell[cells->len / 2],
						  (int64_t)cell[cells->len - 1], line });
	psim_draft_check_branch(draft, property->last);
}

static void refuse_property(struct psim_draft *draft, const struct psim_token *last)
{
	const struct psim_paste_word name = name_ending(last);
	g_autofree char *text = g_strndup(name.start, name.length);

	if (psim_dialect_find(&psim_devicetree_dialect, name.start, name.length) ==
	    PSIM_SETTING_COUNT)
		psim_draft_refuse_scan(draft, last->line, text);
	else
		psim_draft_fail(draft, last->line,
				"%s has no value; give it one, or remove it from the node", text);
}

static gboolean is_about(const struct node *node, const char *word)
{
	return strstr(node->names->str, word) != NULL;
}

/* The same properties mean other things to other drivers. @panel is what has the timing. */
static const struct psim_dialect *dialect_of(const struct node *node, const struct node *panel)
{
	gboolean has_size = FALSE;

	for (guint i = 0; i < node->properties->len; i++)
		has_size |= g_array_index(node->properties, struct property, i).setting ==
			    PSIM_SETTING_HACTIVE;
	if (is_about(panel, "ti,tilcdc,panel") || panel->named[AC_BIAS])
		return &psim_tilcdc_dialect;
	if (!is_about(node, "zephyr,panel-timing") && (has_size || !panel->named[WIDTH]))
		return &psim_devicetree_dialect;
	return is_about(panel, "ltdc") || panel->named[BACK_COLOUR] ? &psim_zephyr_ltdc_dialect
								    : &psim_zephyr_dialect;
}

static void read_driver(struct psim_draft *draft, const struct node *panel)
{
	const struct property width = { panel->named[WIDTH], PSIM_SETTING_HACTIVE, FALSE };
	const struct property height = { panel->named[HEIGHT], PSIM_SETTING_VACTIVE, FALSE };
	const gboolean is_tilcdc = draft->dialect == &psim_tilcdc_dialect;
	const gboolean is_unknown =
		draft->dialect == &psim_zephyr_dialect && !is_about(panel, "lcdif");

	if (width.last && !is_tilcdc)
		read_property(draft->code, draft, &width);
	if (height.last && !is_tilcdc)
		read_property(draft->code, draft, &height);
	if (!is_tilcdc && !is_unknown)
		return;
	draft->values[PSIM_SETTING_ENAB_POLARITY].line =
		draft->values[PSIM_SETTING_DRIVE_EDGE].line = 0;
	if (is_unknown)
		psim_draft_note(
			draft,
			"The text does not show the controller, so de-active and pixelclk-active are not read; put the timing under &ltdc or &lcdif to have them checked.");
	else if (panel->named[INVERT_CLOCK])
		psim_draft_set(draft, PSIM_SETTING_DRIVE_EDGE, 1, panel->named[INVERT_CLOCK]->line);
}

static struct psim_draft *read_timing(struct reader *reader, const struct node *node,
				      gboolean is_spare)
{
	const struct property *properties = &g_array_index(node->properties, struct property, 0);
	const struct node *list = node->parent && node->parent->is_list ? node->parent : node;
	const struct node *panel = list->parent ? list->parent : list;
	gboolean has_count = FALSE;

	reader->search->dialect = dialect_of(node, panel);

	struct psim_draft *draft =
		psim_draft_new(reader->search, node->parent ? node->line : properties->last->line);

	for (guint i = 0; i < node->properties->len; i++) {
		read_property(reader->search->code, draft, &properties[i]);
		has_count |= psim_setting_is_count(properties[i].setting);
	}
	draft->may_be_prose = !node->parent || !has_count;
	draft->is_spare = is_spare;
	g_string_assign(draft->names, is_spare ? "" : panel->names->str);
	g_string_insert(draft->names, list == node ? -1 : 0, node->names->str);
	if (draft->dialect != &psim_devicetree_dialect)
		read_driver(draft, panel);
	if (node->unsupported)
		refuse_property(draft, node->unsupported);
	return draft;
}

/* By label, or in a decompiled tree by number. People also write the node's name for a label. */
static gboolean refers_to(const struct reader *reader, const struct psim_token *reference,
			  const struct node *node)
{
	if (!psim_token_is(reference, "&"))
		return node->named[PHANDLE] &&
		       number_of(node->named[PHANDLE] + 3) == number_of(reference);

	const struct node *labelled = find_label(reader, reference + 1);

	if (labelled)
		return labelled == node;
	return node->name.length == reference[1].length &&
	       memcmp(node->name.start, reference[1].start, node->name.length) == 0;
}

static void read_list(struct reader *reader, const struct node *list)
{
	const struct psim_token *native = list->named[NATIVE_MODE];
	gboolean is_found = FALSE;

	if (native)
		native += 2 + psim_token_is(native + 2, "<");
	for (guint i = 0; i < list->timings->len; i++) {
		const struct node *node = g_ptr_array_index(list->timings, i);
		const gboolean is_spare = is_found || (native && !refers_to(reader, native, node));
		struct psim_draft *draft = read_timing(reader, node, is_spare);

		is_found |= !is_spare;
		if (native && !is_spare)
			psim_draft_check_branch(draft, native);
		if (list->timings->len > 1 && !is_spare)
			psim_draft_note(draft,
					"Of %u display timings, %.*s on line %s is read: %s.",
					list->timings->len, PSIM_EXCERPT(node->name),
					psim_code_line(draft->code, node->line).text,
					native ? "native-mode names it"
					       : "it is the first, and there is no native-mode");
	}
	if (native && !is_found)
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
			read_timing(&reader, node, FALSE);
	}
	for (guint i = 0; i < nodes->len; i++) {
		const struct node *node = g_ptr_array_index(nodes, i);

		if (node->timings->len)
			read_list(&reader, node);
	}
}

#define COUNTS(width, height)                                                         \
	"clock-frequency", width, "hfront-porch", "hsync-len", "hback-porch", height, \
		"vfront-porch", "vsync-len", "vback-porch", "hsync-active", "vsync-active"
#define ZEPHYR_FORM(label)                                                              \
	"/* $(name) */\n&" label " {\n\twidth = <$(width)>;\n\theight = <$(height)>;\n" \
	"\tdisplay-timings {\n\t\tcompatible = \"zephyr,panel-timing\";\n"              \
	"\t\t$(key) = <$(value)>;\n\t};\n};"

const struct psim_dialect psim_devicetree_dialect = {
	.name = "devicetree",
	.keys = { COUNTS("hactive", "vactive"), "de-active", "pixelclk-active" },
	.cleared = { PSIM_LEVELS(LOW, LOW, LOW, FALLING) },
	.read = read_devicetree,
	.form = "/* $(name) */\npanel-timing {\n\t$(key) = <$(value)>;\n};",
};

static const struct psim_constant inversions[] = {
	{ "/delete-property/ invert-pxl-clk", "0", PSIM_SETTING_DRIVE_EDGE, PSIM_SETTING_DRIVE_EDGE,
	  0 },
	{ "invert-pxl-clk", "1", PSIM_SETTING_DRIVE_EDGE, PSIM_SETTING_DRIVE_EDGE, 1 },
	{ NULL },
};

/* By tilcdc_crtc.c, which inverts a sync only if it is stated to be low, and never ENAB. */
const struct psim_dialect psim_tilcdc_dialect = {
	.name = "tilcdc",
	.keys = { COUNTS("hactive", "vactive"), NULL, "invert-pxl-clk" },
	.cleared = { PSIM_LEVELS(LOW, LOW, LOW, RISING) },
	.defaults = { PSIM_LEVELS(HIGH, HIGH, HIGH, RISING) },
	.caveat =
		"tilcdc ignores pixelclk-active and de-active: it drives on the rising edge unless panel-info has invert-pxl-clk, and ENAB is active high.",
	.constants = inversions,
	.form = "/* $(name) */\npanel {\n\tcompatible = \"ti,tilcdc,panel\";\n\tpanel-info {\n"
		"\t\t$(invert-pxl-clk);\n\t};\n\tdisplay-timings {\n\t\ttiming0 {\n"
		"\t\t\t$(key) = <$(value)>;\n\t\t};\n\t};\n};",
};

/* By Zephyr's display_mcux_elcdif.c, which agrees with Linux. */
const struct psim_dialect psim_zephyr_dialect = {
	.name = "zephyr",
	.keys = { COUNTS("width", "height"), "de-active", "pixelclk-active" },
	.cleared = { PSIM_LEVELS(LOW, LOW, LOW, FALLING) },
	.caveat =
		"Zephyr's driver for the STM32 LTDC reverses de-active and pixelclk-active; --as zephyr-ltdc prints them for that one.",
	.form = ZEPHYR_FORM("lcdif"),
};

/* By display_stm32_ltdc.c, which copies the last two flags into DEPOL and PCPOL. */
const struct psim_dialect psim_zephyr_ltdc_dialect = {
	.name = "zephyr-ltdc",
	.keys = { COUNTS("width", "height"), "de-active", "pixelclk-active" },
	.cleared = { PSIM_LEVELS(LOW, LOW, HIGH, RISING) },
	.caveat =
		"To Zephyr's LTDC driver, de-active = <0> is active high and pixelclk-active = <0> drives on the rising edge: the reverse of Linux.",
	.form = ZEPHYR_FORM("ltdc"),
};
