/* Members of C structures, set by designated initialisers or by assignments. */
#include "videomode/dialect.h"

#include <math.h>
#include <string.h>

/* More tokens than this before a member's name are not a path to it. */
#define MAX_PATH_TOKENS 32

/* What one initialiser, or one run of assignments through the same path, sets. */
struct object {
	GPtrArray *names; /* The tokens that name its members. */
	uint32_t settings; /* A bit for each. */
	gboolean is_initialiser;
	uint32_t block;
};

struct reader {
	struct psim_search *search;
	const struct psim_dialect *dialect;
	GPtrArray *objects; /* In the text's order. */
	GHashTable *by_owner;
};

#define BIT(setting) (UINT32_C(1) << (setting))
#define COUNTS (PSIM_HORIZONTAL_SETTINGS | PSIM_VERTICAL_SETTINGS)
/* Other structures in the same program have members with these names. */
#define COMMON (BIT(PSIM_SETTING_CLOCK) | BIT(PSIM_SETTING_HACTIVE) | BIT(PSIM_SETTING_VACTIVE))

static void free_object(void *object)
{
	g_ptr_array_unref(((struct object *)object)->names);
	g_free(object);
}

static gboolean is_member(const struct psim_token *name)
{
	return psim_token_is(name - 1, ".") || psim_token_is(name - 1, "->");
}

/* U-Boot sets only the typical value of a range: ".hactive.typ = 800". */
static const struct psim_token *sign_of(const struct psim_token *name)
{
	return name + (psim_token_is(name + 1, ".") && psim_token_is(name + 2, "typ") ? 3 : 1);
}

static unsigned int key_of(const struct reader *reader, const struct psim_token *name)
{
	const struct psim_dialect *dialect = reader->dialect;

	return dialect->find ? dialect->find(name)
			     : psim_dialect_find(dialect, name->start, name->length);
}

static gboolean is_assigned(const struct psim_token *name)
{
	const struct psim_token *sign = sign_of(name);

	return psim_token_is(sign, "=") ||
	       (sign->length == 2 && sign->start[1] == '=' && strchr("+-*/|&^", *sign->start));
}

static gboolean is_nested(const struct reader *reader, const struct psim_token *name)
{
	return reader->dialect->nested && psim_token_is(name, reader->dialect->nested);
}

/* The name that the structure itself has for the member at @name. */
static const struct psim_token *outer_name(const struct reader *reader,
					   const struct psim_token *name)
{
	if (is_nested(reader, name - 2))
		return name - 2;
	if (!name->block)
		return name;

	const struct psim_token *before = psim_code_token(reader->search->code, name->block) - 1;

	before -= psim_token_is(before, "=");
	return is_nested(reader, before) ? before : name;
}

/* The first token of "panel->timings[1]." before @name; in an initialiser, the dot. */
static const struct psim_token *path_start(const struct psim_token *name)
{
	const struct psim_token *token = name;

	while (name - token < MAX_PATH_TOKENS && token[-1].line == name->line &&
	       token[-1].kind != PSIM_TOKEN_END &&
	       (psim_token_in(token - 1, ".[]") || psim_token_is(token - 1, "->") ||
		(token[-1].kind != PSIM_TOKEN_OTHER && token->kind == PSIM_TOKEN_OTHER)))
		token--;
	return token;
}

/* The block around @name, leaving aside the bare blocks that only give a variable its scope. */
static uint32_t function_of(const struct psim_code *code, const struct psim_token *name)
{
	uint32_t block = name->block;

	for (int i = 0;
	     i < MAX_PATH_TOKENS && block && psim_token_in(psim_code_token(code, block) - 1, ";{}");
	     i++)
		block = psim_code_token(code, block)->block;
	return block;
}

static struct object *find_object(struct reader *reader, const struct psim_token *name)
{
	const struct psim_code *code = reader->search->code;
	const gboolean by_function = reader->dialect->scope == PSIM_SCOPE_FUNCTION;
	const uint32_t block = by_function ? function_of(code, name) : name->block;
	const struct psim_token *first = by_function ? name : path_start(name);
	g_autofree char *root = g_strndup(name[-2].start, first < name - 1 ? name[-2].length : 0);
	g_autoptr(GString) owner = g_string_new(NULL);

	g_string_printf(owner, "%u ", block);
	for (const struct psim_token *token = first; token < name; token++)
		g_string_append_len(owner, token->start, token->length);

	struct object *object = g_hash_table_lookup(reader->by_owner, root);

	if (object || (object = g_hash_table_lookup(reader->by_owner, owner->str)))
		return object;
	object = g_new0(struct object, 1);
	*object = (struct object){ g_ptr_array_new(), 0, block && first >= name - 1 && !by_function,
				   block };
	g_ptr_array_add(reader->objects, object);
	g_hash_table_insert(reader->by_owner, g_strdup(owner->str), object);

	/* What is later assigned through the variable's name is its own. */
	const struct psim_token *variable = psim_code_owner(code, block);

	if (object->is_initialiser && variable && reader->dialect->scope != PSIM_SCOPE_PATH)
		g_hash_table_insert(reader->by_owner, g_strndup(variable->start, variable->length),
				    object);
	return object;
}

/* Names with no dot before them are variables or prose, unless the text has nothing else. */
static void collect(struct reader *reader, gboolean members)
{
	const struct psim_code *code = reader->search->code;

	PSIM_EACH_TOKEN (name, code) {
		if (name->kind != PSIM_TOKEN_NAME || !is_assigned(name) ||
		    (is_member(name) != members && reader->dialect->scope != PSIM_SCOPE_PYTHON))
			continue;

		const unsigned int setting = key_of(reader, name);

		if (setting == PSIM_SETTING_COUNT && !(members && is_nested(reader, name)))
			continue;

		struct object *object = find_object(reader, outer_name(reader, name));

		g_ptr_array_add(object->names, (void *)name);
		object->settings |= BIT(setting);
	}
}

/* Values without names, or from elsewhere, must not pass for members that are left at 0. */
static void check_nested(struct psim_draft *draft, const struct psim_token *name)
{
	const struct psim_token *inside = name + 2 + psim_token_is(name + 2, "{");

	inside += psim_token_is(inside, "0");
	if (!psim_token_in(inside, ".};") && !(inside == name + 3 && psim_token_is(inside, ",")))
		psim_draft_fail(draft, name->line,
				"cannot work out %.*s; set each of its members by name",
				PSIM_EXCERPT(*name));
}

static void read_members(const struct reader *reader, struct psim_draft *draft,
			 const GPtrArray *names)
{
	/* After an error only the count of values matters, which bounds the work. */
	for (guint i = 0; i < names->len && !(draft->error && i > 2 * PSIM_KEY_COUNT); i++) {
		const struct psim_token *name = g_ptr_array_index(names, i);
		const struct psim_token *sign = sign_of(name);
		const struct psim_token *value = sign + 1;

		/* "cfg.panel_width = cfg.memory_width = 800" */
		if (value->kind == PSIM_TOKEN_NAME && is_member(value + 2) &&
		    psim_token_is(value + 3, "="))
			value += 4;

		const struct psim_token *end = psim_token_expression_end(value);

		if (!psim_token_is(sign, "="))
			psim_draft_fail(
				draft, name->line,
				"cannot work out %.*s: it is changed as the program runs; set it once, with =",
				PSIM_EXCERPT(*name));
		if (psim_token_is(end, ",") && g_ascii_isdigit(end->start[1]))
			psim_draft_fail(
				draft, name->line,
				"cannot work out %.*s: a comma splits the number; write it without",
				PSIM_EXCERPT(*name));
		if (key_of(reader, name) == PSIM_SETTING_COUNT)
			check_nested(draft, name);
		else
			psim_draft_evaluate(draft, key_of(reader, name), value);
	}
}

static gboolean is_whole(const struct object *object)
{
	return (object->settings & COUNTS) == COUNTS;
}

/* Whether its members, which are set apart from any whole timing, may belong to any. */
static gboolean is_stray(const struct reader *reader, const struct object *object,
			 gboolean any_whole)
{
	const enum psim_scope scope = reader->dialect->scope;
	const uint32_t settings = object->settings & ~BIT(PSIM_SETTING_COUNT);

	if (!settings || is_whole(object))
		return FALSE;
	if (scope == PSIM_SCOPE_VARIABLE)
		return !any_whole && (settings & COUNTS);
	if (!any_whole || (settings & ~COMMON))
		return TRUE;
	/* A function that sets a size of its own is for another display. */
	return scope == PSIM_SCOPE_FUNCTION ? !(settings & COUNTS)
					    : scope == PSIM_SCOPE_PATH && !object->is_initialiser;
}

static void read_objects(const struct reader *reader)
{
	struct psim_search *search = reader->search;
	g_autoptr(GPtrArray) strays = g_ptr_array_new();
	gboolean any_whole = FALSE;
	uint32_t stray_settings = 0;

	for (guint i = 0; i < reader->objects->len; i++)
		any_whole |= is_whole(reader->objects->pdata[i]);
	for (guint i = 0; i < reader->objects->len; i++) {
		const struct object *object = reader->objects->pdata[i];

		if (!is_stray(reader, object, any_whole))
			continue;
		g_ptr_array_extend(strays, object->names, NULL, NULL);
		stray_settings |= object->settings;
	}
	for (guint i = 0; i < reader->objects->len; i++) {
		const struct object *object = reader->objects->pdata[i];

		if (!is_whole(object))
			continue;

		const struct psim_token *first = object->names->pdata[0];
		struct psim_draft *draft = psim_draft_new(search, first->line);

		psim_draft_name_token(draft, psim_code_owner(search->code, object->block));
		if (object->is_initialiser)
			psim_draft_name_token(
				draft, psim_code_member(search->code, object->block, "name"));
		read_members(reader, draft, object->names);
		read_members(reader, draft, strays);
	}
	if (!any_whole && (stray_settings & COUNTS & ~COMMON)) {
		const struct psim_token *first = strays->pdata[0];
		struct psim_draft *draft = psim_draft_new(search, first->line);

		draft->may_be_prose = TRUE;
		read_members(reader, draft, strays);
	}
}

/* Where the clock comes from a PLL that is set up elsewhere, a comment carries it. */
static void read_clock_comments(struct psim_draft *draft, const char *text)
{
	const char *start = draft->dialect->clock_comment;

	for (uint32_t line = 1; *text && !draft->error; line += *text++ == '\n') {
		if (*text != '/' || g_ascii_strncasecmp(text, start, strlen(start)) != 0)
			continue;

		const char *value = text + strlen(start);
		g_autofree char *quantity = g_strndup(value, strcspn(value, "*\n"));

		psim_draft_read_clock(draft, g_strstrip(quantity), line);
	}
}

static void finish(struct psim_draft *draft)
{
	const struct psim_dialect *dialect = draft->dialect;
	struct psim_value *clock = &draft->values[PSIM_SETTING_CLOCK];

	for (unsigned int key = PSIM_EXTRA(0); key < PSIM_KEY_COUNT; key++)
		psim_draft_read_bits(draft, key);
	if (dialect->clock_unit != PSIM_CLOCK_HZ)
		clock->min = clock->max = clock->typical =
			dialect->clock_unit == PSIM_CLOCK_KHZ
				? clock->typical * 1000
				: psim_clock_reciprocal(clock->typical);
	psim_draft_split_sums(draft);
	if (dialect->finish)
		dialect->finish(draft);
}

void psim_structure_read(struct psim_search *search)
{
	const struct psim_dialect *dialect = search->dialect;
	g_autoptr(GPtrArray) objects = g_ptr_array_new_with_free_func(free_object);
	g_autoptr(GHashTable) by_owner =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	struct reader reader = { search, dialect, objects, by_owner };
	const guint first = search->drafts->len;

	if (dialect->scope != PSIM_SCOPE_NONE)
		collect(&reader, TRUE);
	if (!objects->len && dialect->scope == PSIM_SCOPE_PATH)
		collect(&reader, FALSE);
	read_objects(&reader);
	psim_calls_read(search);
	if (dialect->clock_comment && search->drafts->len == first + 1)
		read_clock_comments(search->drafts->pdata[first], search->paste->text);
	for (guint i = first; i < search->drafts->len; i++)
		finish(search->drafts->pdata[i]);
}

const struct psim_token *psim_structure_find(struct psim_search *search, const char *member,
					     double value)
{
	PSIM_EACH_TOKEN (name, search->code) {
		if (!psim_token_is(name, member) || !psim_token_is(name + 1, "="))
			continue;

		const struct psim_expression expression = { name + 2,
							    psim_token_expression_end(name + 2),
							    search->dialect->constants, FALSE };
		double found = 0;

		if (isnan(value) ||
		    (psim_code_evaluate(search->code, &expression, &found, NULL) && found == value))
			return name;
	}
	return NULL;
}
