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
};

struct reader {
	struct psim_search *search;
	const struct psim_structure *structure;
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

static gboolean is_assigned(const struct psim_token *name)
{
	const struct psim_token *sign = name + 1;

	return psim_token_is(sign, "=") ||
	       (sign->length == 2 && sign->start[1] == '=' && strchr("+-*/|&^", *sign->start));
}

static gboolean is_nested(const struct reader *reader, const struct psim_token *name)
{
	return reader->structure->nested && psim_token_is(name, reader->structure->nested);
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

static struct object *find_object(struct reader *reader, const struct psim_token *name)
{
	const struct psim_token *first = path_start(name);
	g_autoptr(GString) owner = g_string_new(NULL);

	g_string_printf(owner, "%u ", name->block);
	for (const struct psim_token *token = first; token < name; token++)
		g_string_append_len(owner, token->start, token->length);

	struct object *object = g_hash_table_lookup(reader->by_owner, owner->str);

	if (!object) {
		object = g_new0(struct object, 1);
		object->names = g_ptr_array_new();
		object->is_initialiser = name->block && first == name - 1;
		g_ptr_array_add(reader->objects, object);
		g_hash_table_insert(reader->by_owner, g_strdup(owner->str), object);
	}
	return object;
}

/* Names with no dot before them are variables or prose, unless the text has nothing else. */
static void collect(struct reader *reader, gboolean members)
{
	const struct psim_code *code = reader->search->code;

	for (uint32_t i = PSIM_TOKEN_MARGIN; i < code->tokens->len; i++) {
		const struct psim_token *name = psim_code_token(code, i);

		if (name->kind != PSIM_TOKEN_NAME || !is_assigned(name) ||
		    is_member(name) != members)
			continue;

		const enum psim_setting setting = reader->structure->find(name);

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

static gboolean evaluate(const struct reader *reader, const struct psim_token *name, double *value,
			 GError **error)
{
	const struct psim_expression expression = {
		.first = name + 2,
		.end = psim_token_expression_end(name + 2),
		.constants = reader->structure->constants,
	};
	const struct psim_token *end = expression.end;

	if (!psim_token_is(name + 1, "="))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_TIMING,
				      "it is changed as the program runs; set it once, with =");
	if (psim_token_is(end, ",") && g_ascii_isdigit(end->start[1]))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_TIMING,
				      "a comma splits the number; write it without");
	return psim_code_evaluate(reader->search->code, &expression, value, error);
}

static void read_member(const struct reader *reader, struct psim_draft *draft,
			const struct psim_token *name)
{
	const enum psim_setting setting = reader->structure->find(name);
	g_autoptr(GError) error = NULL;
	double value = 0;

	if (setting == PSIM_SETTING_COUNT) {
		check_nested(draft, name);
		return;
	}
	if (!evaluate(reader, name, &value, &error))
		psim_draft_fail(draft, name->line, "cannot work out %.*s: %s", PSIM_EXCERPT(*name),
				error->message);
	else if (setting != PSIM_SETTING_CLOCK && value != trunc(value))
		psim_draft_fail(draft, name->line, "%.*s is %g; write a whole number",
				PSIM_EXCERPT(*name), value);
	psim_draft_set(draft, setting, error ? 0 : llround(value), name->line);
	psim_draft_check_branch(draft, name);
}

static void read_members(const struct reader *reader, struct psim_draft *draft,
			 const GPtrArray *names)
{
	for (guint i = 0; i < names->len; i++)
		read_member(reader, draft, g_ptr_array_index(names, i));
}

static struct psim_draft *start_draft(const struct reader *reader, const GPtrArray *names)
{
	const struct psim_token *first = g_ptr_array_index(names, 0);
	struct psim_draft *draft = psim_draft_new(reader->search, first->line);

	read_members(reader, draft, names);
	return draft;
}

static gboolean is_whole(const struct object *object)
{
	return (object->settings & COUNTS) == COUNTS;
}

/* The members that are set apart from any whole timing, and so may belong to any. */
static GPtrArray *find_strays(const struct reader *reader, gboolean any_whole)
{
	GPtrArray *strays = g_ptr_array_new();

	for (guint i = 0; i < reader->objects->len; i++) {
		const struct object *object = g_ptr_array_index(reader->objects, i);
		const uint32_t settings = object->settings & ~BIT(PSIM_SETTING_COUNT);
		const gboolean foreign =
			any_whole && object->is_initialiser && !(settings & ~COMMON);

		if (settings && !is_whole(object) && !foreign)
			g_ptr_array_extend(strays, object->names, NULL, NULL);
	}
	return strays;
}

void psim_structure_read(struct psim_search *search, const struct psim_structure *structure)
{
	g_autoptr(GPtrArray) objects = g_ptr_array_new_with_free_func(free_object);
	g_autoptr(GHashTable) by_owner =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_autoptr(GPtrArray) drafts = g_ptr_array_new();
	struct reader reader = { search, structure, objects, by_owner };

	collect(&reader, TRUE);
	if (!objects->len)
		collect(&reader, FALSE);
	for (guint i = 0; i < objects->len; i++) {
		const struct object *object = g_ptr_array_index(objects, i);

		if (is_whole(object))
			g_ptr_array_add(drafts, start_draft(&reader, object->names));
	}

	g_autoptr(GPtrArray) strays = find_strays(&reader, drafts->len > 0);

	if (!drafts->len && strays->len)
		start_draft(&reader, strays)->may_be_prose = TRUE;
	/* If they change the first of several timings, the timings differ, and that is refused. */
	if (drafts->len)
		read_members(&reader, g_ptr_array_index(drafts, 0), strays);
}
