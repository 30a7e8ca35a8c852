#include "base/keyfile.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

static void key_free(void *data)
{
	struct psim_key *key = data;

	g_free(key->group);
	g_free(key->name);
	g_free(key->value);
	g_free(key);
}

void psim_keyfile_free(struct psim_keyfile *file)
{
	g_free(file->path);
	g_ptr_array_unref(file->keys);
	g_hash_table_unref(file->index);
	g_ptr_array_unref(file->asked);
	g_free(file);
}

static char *index_name(const char *group, const char *name)
{
	g_autofree char *joined = g_strconcat(group, "\n", name, NULL);

	return g_ascii_strdown(joined, -1);
}

static unsigned int hash_key(const void *data)
{
	const struct psim_key *key = data;
	unsigned int hash = 0;

	/* That bit is all that case changes. */
	for (const char *at = key->group; *at; at++)
		hash = 33 * hash + ((unsigned char)*at | 0x20U);
	for (const char *at = key->name; at && *at; at++)
		hash = 31 * hash + ((unsigned char)*at | 0x20U);
	return hash;
}

static gboolean keys_are_alike(const void *a, const void *b)
{
	const struct psim_key *one = a;
	const struct psim_key *other = b;

	return g_ascii_strcasecmp(one->group, other->group) == 0 &&
	       g_ascii_strcasecmp(one->name ? one->name : "", other->name ? other->name : "") == 0;
}

static struct psim_key *lookup(const struct psim_keyfile *file, const char *group, const char *name)
{
	const struct psim_key wanted = { .group = (char *)group, .name = (char *)name };

	return g_hash_table_lookup(file->index, &wanted);
}

const struct psim_key *psim_keyfile_peek(const struct psim_keyfile *file, const char *group,
					 const char *name)
{
	return lookup(file, group, name);
}

gboolean psim_keyfile_fail(const struct psim_keyfile *file, const char *group, const char *name,
			   GError **error, const char *format, ...)
{
	const struct psim_key *key = lookup(file, group, name);
	char line[16] = "";
	va_list args;

	if (!key)
		key = lookup(file, group, NULL);
	if (key)
		g_snprintf(line, sizeof(line), ":%u", key->line);
	va_start(args, format);
	g_autofree char *message = psim_text_vprintf(format, args);
	va_end(args);
	return PSIM_FAIL_WITH(error, file->code, "%s%s: [%s]%s%s: %s", file->path, line, group,
			      name ? " " : "", name ? name : "", message);
}

static gboolean add_key(struct psim_keyfile *file, const struct psim_key *from, GError **error)
{
	if (lookup(file, from->group, from->name))
		return psim_keyfile_fail(file, from->group, from->name, error,
					 "given again on line %u; keep one", from->line);

	struct psim_key *key = g_new0(struct psim_key, 1);

	key->group = g_strdup(from->group);
	key->name = g_strdup(from->name);
	key->value = g_strdup(from->value);
	key->line = from->line;
	g_ptr_array_add(file->keys, key);
	g_hash_table_add(file->index, key);
	return TRUE;
}

static char *unquote(char *text)
{
	const size_t length = strlen(g_strstrip(text));

	if (length < 2 || !strchr("\"'", text[0]) || strchr(text + 1, text[0]) != text + length - 1)
		return text;
	text[length - 1] = '\0';
	return text + 1;
}

static char *without_comment(char *line)
{
	gboolean quoted = FALSE;

	g_strstrip(line);
	for (char *at = line; *at; at++) {
		quoted ^= *at == '"';
		if ((at == line && strchr("#;", *at)) ||
		    (at > line && !quoted && *at == '#' && g_ascii_isspace(at[-1]))) {
			*at = '\0';
			break;
		}
	}
	return g_strchomp(line);
}

/* @key carries the group from line to line. */
static gboolean parse_line(struct psim_keyfile *file, char *text, struct psim_key *key,
			   GError **error)
{
	char *line = unquote(without_comment(text));
	char *equals = strchr(line, '=');

	/* A spreadsheet saves an empty row as its separators. */
	if (!line[strspn(line, ",; \t")])
		return TRUE;
	if (line[0] == '[' && g_str_has_suffix(line, "]")) {
		line[strlen(line) - 1] = '\0';
		key->group = g_strstrip(line + 1);
		key->name = key->value = NULL;
		return add_key(file, key, error);
	}
	if (!key->group && !equals)
		return TRUE;
	if (!key->group || !equals || equals == line)
		return PSIM_FAIL_WITH(
			error, file->code,
			"%s:%u: expected [group], or key = value below one, not \"%.60s\"",
			file->path, key->line, line);
	*equals = '\0';
	key->name = unquote(line);
	key->value = unquote(equals + 1);
	return add_key(file, key, error);
}

struct psim_keyfile *psim_keyfile_parse(const char *text, const char *path, enum psim_error code,
					GError **error)
{
	g_autoptr(psim_keyfile) file = g_new0(struct psim_keyfile, 1);
	g_autofree char *copy = g_strdup(text);
	struct psim_key key = { 0 };

	file->path = g_strdup(path);
	file->code = code;
	file->keys = g_ptr_array_new_with_free_func(key_free);
	file->index = g_hash_table_new(hash_key, keys_are_alike);
	file->asked = g_ptr_array_new_with_free_func(g_free);
	for (char *rest = copy; rest;) {
		char *line = strsep(&rest, "\n");

		key.line++;
		if (!parse_line(file, line, &key, error))
			return NULL;
	}
	return g_steal_pointer(&file);
}

struct psim_keyfile *psim_keyfile_load(const char *path, enum psim_error code, GError **error)
{
	g_autofree char *text = psim_text_load(path, error);

	return text ? psim_keyfile_parse(text, path, code, error) : NULL;
}

const struct psim_key *psim_keyfile_find(struct psim_keyfile *file, const char *group,
					 const char *name)
{
	struct psim_key *heading = lookup(file, group, NULL);

	/* Most of what is asked for lies in groups that the file does not have. */
	if (!heading) {
		const char *last = file->asked->len ? file->asked->pdata[file->asked->len - 1] : "";

		if (!g_str_has_prefix(last, group) || last[strlen(group)] != '\n')
			g_ptr_array_add(file->asked, index_name(group, NULL));
		return NULL;
	}

	struct psim_key *key = lookup(file, group, name);

	g_ptr_array_add(file->asked, index_name(group, name));
	heading->used = TRUE;
	if (key)
		key->used = TRUE;
	return key;
}

const char *psim_keyfile_text(struct psim_keyfile *file, const char *group, const char *name)
{
	const struct psim_key *key = psim_keyfile_find(file, group, name);

	return key ? key->value : NULL;
}

gboolean psim_keyfile_require(struct psim_keyfile *file, const char *group, const char *name,
			      GError **error)
{
	const char *text = psim_keyfile_text(file, group, name);

	return (text && *text) || psim_keyfile_fail(file, group, name, error, "missing; add it");
}

gboolean psim_keyfile_quantity(struct psim_keyfile *file, const char *group, const char *name,
			       enum psim_dimension dimension, double *value, GError **error)
{
	const char *text = psim_keyfile_text(file, group, name);
	g_autoptr(GError) cause = NULL;

	return !text || psim_quantity_parse(text, dimension, PSIM_UNIT_REQUIRED, value, &cause) ||
	       psim_keyfile_fail(file, group, name, error, "%s", cause->message);
}

gboolean psim_keyfile_count(struct psim_keyfile *file, const char *group, const char *name,
			    enum psim_dimension dimension, int32_t min, int32_t max, int32_t *value,
			    GError **error)
{
	double number = NAN;

	if (!psim_keyfile_quantity(file, group, name, dimension, &number, error))
		return FALSE;
	if (isnan(number))
		return TRUE;
	if (number != floor(number) || number < min || number > max)
		return psim_keyfile_fail(file, group, name, error,
					 "give a whole number from %d to %d", min, max);
	*value = (int32_t)number;
	return TRUE;
}

gboolean psim_keyfile_choice(struct psim_keyfile *file, const char *group, const char *name,
			     const char *const *choices, int32_t *value, GError **error)
{
	const char *text = psim_keyfile_text(file, group, name);
	g_autoptr(GError) cause = NULL;

	if (!text)
		return TRUE;
	*value = psim_text_choose(text, choices, &cause);
	return *value >= 0 || psim_keyfile_fail(file, group, name, error, "%s", cause->message);
}

gboolean psim_keyfile_check_format(struct psim_keyfile *file, const char *group, int32_t newest,
				   GError **error)
{
	int32_t format = 0;

	if (!psim_keyfile_count(file, group, "format", PSIM_NUMBER, 1, INT32_MAX, &format, error))
		return FALSE;
	if (!format)
		return psim_keyfile_fail(file, group, "format", error,
					 "missing; start the file with [%s] and format = %d", group,
					 newest);
	return format <= newest ||
	       psim_keyfile_fail(
		       file, group, "format", error,
		       "version %d is newer than this panelsim reads (%d); upgrade panelsim",
		       format, newest);
}

/* The nearest of the groups, or of the keys in this key's group, that were looked up. */
static char *suggest(const struct psim_keyfile *file, const struct psim_key *key)
{
	g_autoptr(GPtrArray) choices = g_ptr_array_new_with_free_func(g_free);
	g_autofree char *prefix = index_name(key->group, NULL);

	for (unsigned int i = 0; i < file->asked->len; i++) {
		const char *asked = file->asked->pdata[i];

		if (!key->name)
			g_ptr_array_add(choices, g_strndup(asked, strcspn(asked, "\n")));
		else if (g_str_has_prefix(asked, prefix) && asked[strlen(prefix)])
			g_ptr_array_add(choices, g_strdup(asked + strlen(prefix)));
	}
	g_ptr_array_add(choices, NULL);
	return g_strdup(psim_text_nearest(key->name ? key->name : key->group,
					  (const char *const *)choices->pdata));
}

gboolean psim_keyfile_check_all_used(const struct psim_keyfile *file, GError **error)
{
	for (unsigned int i = 0; i < file->keys->len; i++) {
		const struct psim_key *key = file->keys->pdata[i];

		if (key->used)
			continue;

		g_autofree char *nearest = suggest(file, key);

		return psim_keyfile_fail(file, key->group, key->name, error,
					 "unknown %s; remove it%s%s", key->name ? "key" : "group",
					 nearest ? ", or write " : "", nearest ? nearest : "");
	}
	return TRUE;
}
