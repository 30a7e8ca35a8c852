/* From a text to its timing: every dialect looks for its own, or the text is refused. */
#include "videomode/dialect.h"

#include <stdio.h>
#include <string.h>

/* What people bring that has no fixed names for its numbers, or is no configuration. */
#define HDL "\\bendmodule\\b|^[ \\t]*+(localparam|parameter|`define)[ \\t]|(?i)\\bentity \\w+ is\\b"
#define EDID "^EDID|edid-decode|(?i)00([ ,]*+(0x)?ff){6}[ ,]*+(0x)?00"

static gint compare_lines(gconstpointer a, gconstpointer b)
{
	const uint32_t one = (*(struct psim_draft *const *)a)->line;
	const uint32_t other = (*(struct psim_draft *const *)b)->line;

	return (one > other) - (one < other);
}

static void refuse_unread(const char *name, const char *what, GError **error)
{
	psim_error_set(
		error, PSIM_ERROR_TIMING,
		"%s: %s; write the timing as one line: Modeline \"name\" MHz A A+F A+F+S A+F+S+B, the same four sums for the lines, then -hsync -vsync or +hsync +vsync (A is active, F the front porch, S the sync, B the back porch). panelsim-config(5) lists what else is read",
		name, what);
}

static const char *describe_unread(const char *text)
{
	if (psim_pattern_occurs(HDL, text))
		return "Verilog and VHDL are not read";
	if (psim_pattern_occurs(EDID, text))
		return "an EDID is not read";
	if (psim_pattern_occurs("^[ \\t]*+#[ \\t]*+define", text))
		return "no timing found, and #defines alone do not say what each number is for";
	return "no timing found outside comments";
}

static gboolean has_mark(const struct psim_search *search)
{
	gboolean found = !search->dialect->mark;

	for (guint i = 0; !found && i < search->code->pastes->len; i++)
		found = psim_pattern_occurs(
			search->dialect->mark,
			((struct psim_paste *)search->code->pastes->pdata[i])->text);
	return found;
}

struct psim_config *psim_config_read(const struct psim_code_source *source, GError **error)
{
	g_autoptr(psim_code) code = psim_code_new(source);
	g_autoptr(GPtrArray) drafts = g_ptr_array_new_with_free_func(psim_draft_free);
	struct psim_search search = { code->pastes->pdata[0], code, NULL, NULL, drafts };
	struct psim_config *config = NULL;
	gboolean only_prose = TRUE;

	for (size_t i = 0; (search.dialect = psim_dialect_at(i)); i++)
		if (search.dialect->read && has_mark(&search))
			search.dialect->read(&search);
	g_ptr_array_sort(drafts, compare_lines);
	for (guint i = 0; i < drafts->len; i++)
		only_prose &= ((struct psim_draft *)drafts->pdata[i])->may_be_prose;
	if (drafts->len > PSIM_MAX_DRAFTS)
		psim_error_set(error, PSIM_ERROR_TIMING,
			       "%s: there are more than %d timings; keep only the one that counts",
			       source->name, PSIM_MAX_DRAFTS);
	else if (!drafts->len || (only_prose && psim_pattern_occurs(HDL, search.paste->code)))
		refuse_unread(source->name, describe_unread(search.paste->text), error);
	else
		config = psim_search_choose(&search, code->selected_line ? NULL : source->select,
					    error);
	if (config && code->selected_line)
		psim_text_add(config->notes,
			      "The condition on line %s is taken to hold, as --select asks.",
			      psim_code_line(code, code->selected_line).text);
	g_clear_pointer(&search.python, psim_code_free);
	return config;
}

struct psim_config *psim_config_parse(const char *text, const char *name, GError **error)
{
	return psim_config_read(&(struct psim_code_source){ .text = text, .name = name }, error);
}

static gboolean is_binary_edid(const char *path)
{
	FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;
	char head[8] = "";
	const gboolean is_read = file && fread(head, sizeof(head), 1, file) == 1;

	if (file)
		fclose(file);
	return is_read && memcmp(head, "\0\xff\xff\xff\xff\xff\xff", sizeof(head)) == 0;
}

struct psim_config *psim_config_load(const char *path, const char *select, GError **error)
{
	if (is_binary_edid(path)) {
		refuse_unread(path, describe_unread("EDID"), error);
		return NULL;
	}

	g_autofree char *text = psim_text_load(path, error);
	const struct psim_code_source source = { text, path, .is_file = strcmp(path, "-") != 0,
						 .select = select };

	return text ? psim_config_read(&source, error) : NULL;
}

void psim_config_free(struct psim_config *config)
{
	if (!config)
		return;
	g_ptr_array_unref(config->notes);
	g_ptr_array_unref(config->headers);
	g_free(config);
}
