#include "formats/zip/ini.h"

#include <inttypes.h>
#include <string.h>

static gboolean find_group(struct psim_ini *ini, const char *prefix, GError **error)
{
	g_auto(GStrv) groups = g_key_file_get_groups(ini->file, NULL);

	for (char **group = groups; *group; group++) {
		if (!g_str_has_prefix(*group, prefix))
			continue;
		if (ini->group)
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"both [%.40s] and [%.40s], where only one can be read", ini->group,
				*group);
		ini->group = g_strdup(*group);
	}
	return ini->group || PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "no [%s] section", prefix);
}

static gboolean check_keys(const struct psim_ini *ini, GError **error)
{
	g_auto(GStrv) keys = g_key_file_get_keys(ini->file, ini->group, NULL, NULL);
	g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

	for (char **key = keys; *key; key++)
		if (!g_hash_table_add(seen, *key))
			return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "\"%.40s\" is given twice",
					      *key);
	return TRUE;
}

struct psim_ini *psim_ini_parse(const char *text, const char *group_prefix, GError **error)
{
	g_autoptr(psim_ini) ini = g_new0(struct psim_ini, 1);

	ini->file = g_key_file_new();
	if (!g_key_file_load_from_data(ini->file, text, strlen(text), G_KEY_FILE_NONE, NULL)) {
		psim_error_set(error, PSIM_ERROR_CAPTURE, "not a list of sections and keys");
		return NULL;
	}
	if (!find_group(ini, group_prefix, error) || !check_keys(ini, error))
		return NULL;
	return g_steal_pointer(&ini);
}

void psim_ini_free(struct psim_ini *ini)
{
	g_key_file_free(ini->file);
	g_free(ini->group);
	g_free(ini);
}

char *psim_ini_text(const struct psim_ini *ini, const char *key)
{
	g_autofree char *raw = g_key_file_get_value(ini->file, ini->group, key, NULL);
	char *text = raw ? g_key_file_get_string(ini->file, ini->group, key, NULL) : NULL;

	/* DSView writes names as they are typed, without escapes and in any encoding. */
	if (!text)
		text = g_steal_pointer(&raw);
	return text ? g_strstrip(text) : NULL;
}

char *psim_ini_name(const struct psim_ini *ini, const char *prefix, uint32_t number)
{
	g_autofree char *key = g_strdup_printf("%s%u", prefix, number);
	g_autofree char *name = psim_ini_text(ini, key);

	return name && !*name ? g_steal_pointer(&key) : g_steal_pointer(&name);
}

gboolean psim_ini_count(const struct psim_ini *ini, const char *key, uint64_t min, uint64_t max,
			uint64_t *value, GError **error)
{
	g_autofree char *text = psim_ini_text(ini, key);

	if (g_ascii_string_to_unsigned(text ? text : "0", 10, min, max, value, NULL))
		return TRUE;
	if (!text)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "\"%s\" is missing", key);
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "\"%s\" is %.40s, not a number from %" PRIu64
			      " to the limit of %" PRIu64,
			      key, text, min, max);
}

gboolean psim_ini_rate(const struct psim_ini *ini, struct psim_header *header, GError **error)
{
	g_autofree char *text = psim_ini_text(ini, "samplerate");

	return psim_header_parse_rate(header, text ? text : "0", error);
}

gboolean psim_ini_locate_error(const struct psim_input *input, const char *member, GError **error)
{
	g_autoptr(GError) cause = error ? g_steal_pointer(error) : NULL;

	return cause &&
	       PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "%s: %s: %s; save the capture again",
			      input->name, member, cause->message);
}
