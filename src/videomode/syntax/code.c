/* The tokenizer, and as much of the preprocessor as can be done without the build's flags. */
#include "videomode/syntax/code.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MAX_INCLUDE_DEPTH 8
#define MAX_INCLUDED_FILES 64

enum truth {
	NO,
	YES,
	MAYBE,
};

/* An open #if. */
struct conditional {
	enum truth holds; /* The present branch. */
	enum truth taken; /* An earlier branch, or the present one. */
	uint32_t branch;
	uint32_t first_line; /* Of the #if itself. */
	guint first_macro; /* Where its own definitions start in `defined`. */
};

struct lexer {
	const struct psim_code_source *source;
	GHashTable *selected; /* The places of the #ifs that have a branch for --select. */
	struct psim_code *code;
	const char *at;
	uint32_t line;
	uint32_t block;
	GArray *conditionals; /* The first stands for the whole text. */
	GPtrArray *defined; /* The macros that are not doubtful yet. */
	gboolean default_follows; /* The next #define is of the name that #ifndef just tested. */
	size_t included_bytes;
};

static struct conditional *innermost(const struct lexer *lexer)
{
	return &g_array_index(lexer->conditionals, struct conditional,
			      lexer->conditionals->len - 1);
}

static gboolean is_name_character(char c)
{
	return g_ascii_isalnum(c) || c == '_' || (c & 0x80);
}

/* Whether the character at @at belongs to the name or number that begins at @start. */
static gboolean continues_word(const char *start, const char *at)
{
	if (is_name_character(*at) || !g_ascii_isdigit(*start))
		return is_name_character(*at);
	if (*at == '+' || *at == '-')
		return g_ascii_tolower(at[-1]) == 'e' && g_ascii_tolower(start[1]) != 'x';
	return *at == '.' || (*at == '\'' && g_ascii_isdigit(at[1]));
}

static size_t operator_length(const char *at)
{
	static const char pairs[] = "<< >> <= >= == != && || -> += -= *= /= |= &= ^= ++ --";

	for (size_t i = 0; i < sizeof(pairs); i += 3)
		if (at[0] == pairs[i] && at[1] == pairs[i + 1])
			return 2;
	return MAX(psim_quoted_length(at), 1);
}

static void push(struct lexer *lexer, enum psim_token_kind kind, size_t length)
{
	const struct psim_token token = {
		.start = lexer->at,
		.length = (uint32_t)length,
		.kind = kind,
		.line = lexer->line,
		.block = lexer->block,
		.branch = innermost(lexer)->branch,
	};

	if (psim_token_in(&token, lexer->source->is_python ? "{(" : "{"))
		lexer->block = lexer->code->tokens->len;
	else if (psim_token_in(&token, lexer->source->is_python ? "})" : "}"))
		lexer->block = psim_code_token(lexer->code, lexer->block)->block;
	g_array_append_val(lexer->code->tokens, token);
	lexer->at += length;
}

static void read_token(struct lexer *lexer)
{
	size_t length = 0;

	while (length < PSIM_TOKEN_MAX_LENGTH && continues_word(lexer->at, lexer->at + length))
		length++;
	if (g_ascii_isdigit(*lexer->at))
		push(lexer, PSIM_TOKEN_NUMBER, length);
	else if (length)
		push(lexer, PSIM_TOKEN_NAME, length);
	else
		push(lexer, PSIM_TOKEN_OTHER, operator_length(lexer->at));
}

/* Up to the line's end, with the lines that a backslash joins to it. */
static void read_line(struct lexer *lexer)
{
	while (*lexer->at && *lexer->at != '\n') {
		const size_t gap = *lexer->at == '\\' ? 1 + strspn(lexer->at + 1, " \t") : 0;

		if ((gap && lexer->at[gap] == '\n') || *lexer->at == PSIM_COMMENT_LINE_END) {
			lexer->at += gap + 1;
			lexer->line++;
		} else if (g_ascii_isspace(*lexer->at)) {
			lexer->at++;
		} else {
			read_token(lexer);
		}
	}
}

static gboolean same_value(const struct psim_code *code, const struct psim_macro *one,
			   const struct psim_macro *other)
{
	if (one->end - one->first != other->end - other->first)
		return FALSE;
	for (uint32_t i = 0; i < one->end - one->first; i++) {
		const struct psim_token *a = psim_code_token(code, one->first + i);
		const struct psim_token *b = psim_code_token(code, other->first + i);

		if (a->length != b->length || memcmp(a->start, b->start, a->length) != 0)
			return FALSE;
	}
	return TRUE;
}

/* Returns the macro if it is new. A paste may have the header last, so order does not count. */
static struct psim_macro *define(struct psim_code *code, const struct psim_token *name,
				 struct psim_macro macro)
{
	struct psim_macro *known = psim_code_macro(code, name);

	if (known) {
		if (!known->rival_line && !same_value(code, known, &macro))
			known->rival_line = name->line;
		return NULL;
	}
	known = g_new(struct psim_macro, 1);
	*known = macro;
	known->line = name->line;
	g_hash_table_insert(code->macros, g_strndup(name->start, name->length), known);
	return known;
}

/* An include guard, or a default: the #ifndef holds, unless the build defines the name. */
static gboolean is_defined_next(const struct lexer *lexer, const struct psim_token *name)
{
	g_autofree char *next = g_strndup(lexer->at + strspn(lexer->at, " \t\n\v"), 200);
	char defined[200] = "";

	return !psim_code_macro(lexer->code, name) &&
	       sscanf(next, "# define %199[A-Za-z0-9_]", defined) == 1 &&
	       psim_token_is(name, defined);
}

/* Naming a macro does not settle a negation, or what the macro is compared with. */
static gboolean is_selected(const struct lexer *lexer, const struct psim_token *word)
{
	gboolean found = FALSE;

	for (; lexer->source->select && word->kind != PSIM_TOKEN_END; word++) {
		if (*word->start == '!' || psim_token_is(word, "ifndef"))
			return FALSE;
		found |= (word[1].kind == PSIM_TOKEN_END || psim_token_in(word + 1, ")") ||
			  psim_token_is(word + 1, "||") || psim_token_is(word + 1, "&&")) &&
			 word->kind == PSIM_TOKEN_NAME &&
			 psim_token_is(word, lexer->source->select);
	}
	return found;
}

/* @word is the directive's own. A name that the text does not define may be defined elsewhere. */
static enum truth test_condition(struct lexer *lexer, const struct psim_token *word)
{
	struct psim_code *code = lexer->code;
	const struct psim_expression condition = {
		.first = word + 1,
		.end = psim_code_token(code, code->tokens->len - 1),
		.is_condition = TRUE,
	};
	double value = 1;

	lexer->default_follows = psim_token_is(word, "ifndef") && is_defined_next(lexer, word + 1);
	if (psim_token_is(word, "else") || lexer->default_follows)
		return YES;
	if (psim_token_is(word, "ifdef") || psim_token_is(word, "ifndef"))
		value = psim_code_is_defined(code, word + 1) - psim_token_is(word, "ifndef");
	else if (!psim_code_evaluate(code, &condition, &value, NULL))
		return MAYBE;
	return isnan(value) ? MAYBE : value != 0;
}

/* --select rules out the other branches. Those before its own need a second pass for that. */
static enum truth test_branch(struct lexer *lexer, const struct psim_token *word)
{
	const struct psim_label place = psim_code_line(lexer->code, innermost(lexer)->first_line);

	if (!is_selected(lexer, word))
		return g_hash_table_contains(lexer->selected, place.text)
			       ? NO
			       : test_condition(lexer, word);
	g_hash_table_add(lexer->selected, g_strdup(place.text));
	if (!lexer->code->selected_line)
		lexer->code->selected_line = word->line;
	return YES;
}

static void enter_branch(struct lexer *lexer, const struct psim_token *word)
{
	struct conditional *inner = innermost(lexer);
	const struct conditional *outer = inner - 1;
	const enum truth tested = outer->holds != NO ? test_branch(lexer, word) : NO;
	const enum truth truth = inner->taken != YES ? tested : NO;

	inner->holds = truth == YES && inner->taken == MAYBE ? MAYBE : truth;
	inner->taken = truth == NO ? inner->taken : truth;
	inner->branch = inner->holds == MAYBE ? word->line : outer->branch;
	inner->first_macro = lexer->defined->len;
}

static void leave_branch(struct lexer *lexer)
{
	const struct conditional *inner = innermost(lexer);

	while (inner->holds == MAYBE && lexer->defined->len > inner->first_macro) {
		struct psim_macro *macro =
			g_ptr_array_remove_index(lexer->defined, lexer->defined->len - 1);

		macro->is_doubtful = TRUE;
	}
}

static void follow_conditional(struct lexer *lexer, const struct psim_token *word)
{
	const guint depth = lexer->conditionals->len;

	if (psim_token_is(word, "if") || psim_token_is(word, "ifdef") ||
	    psim_token_is(word, "ifndef")) {
		g_array_set_size(lexer->conditionals, depth + 1);
		innermost(lexer)->first_line = word->line;
		enter_branch(lexer, word);
	} else if (depth > 1 && (psim_token_is(word, "elif") || psim_token_is(word, "else"))) {
		leave_branch(lexer);
		enter_branch(lexer, word);
	} else if (depth > 1 && psim_token_is(word, "endif")) {
		leave_branch(lexer);
		g_array_set_size(lexer->conditionals, depth - 1);
	}
}

/* Returns whether to keep the line's tokens: board files put whole timings in macros. */
static gboolean follow_directive(struct lexer *lexer, uint32_t first)
{
	push(lexer, PSIM_TOKEN_END, 0);

	const struct psim_token *word = psim_code_token(lexer->code, first + 1);

	follow_conditional(lexer, word);
	if (innermost(lexer)->holds == NO || word->kind == PSIM_TOKEN_END ||
	    word[1].kind != PSIM_TOKEN_NAME)
		return FALSE;
	if (psim_token_is(word, "undef") && psim_code_macro(lexer->code, word + 1))
		psim_code_macro(lexer->code, word + 1)->rival_line = word->line;
	if (!psim_token_is(word, "define"))
		return FALSE;
	/* One with parameters stays unknown. */
	if (word[1].start[word[1].length] == '(')
		return TRUE;

	const struct psim_macro value = { .first = first + 3,
					  .end = lexer->code->tokens->len - 1,
					  .is_default = lexer->default_follows };
	struct psim_macro *macro = define(lexer->code, word + 1, value);

	lexer->default_follows = FALSE;
	if (macro)
		g_ptr_array_add(lexer->defined, macro);
	return TRUE;
}

/* The file that the line at @hash includes, if that is new and lies beside or below this one. */
static char *included_path(const struct lexer *lexer, const struct psim_token *hash)
{
	if (!lexer->source->is_file || innermost(lexer)->holds == NO ||
	    !psim_token_is(hash + 1, "include") || hash[2].length < 3 || *hash[2].start != '"')
		return NULL;

	g_autofree char *name = g_strndup(hash[2].start + 1, hash[2].length - 2);
	g_autofree char *folder =
		g_path_get_dirname(lexer->code->paths->pdata[hash->line >> PSIM_LINE_BITS]);
	g_autofree char *path = g_build_filename(folder, name, NULL);

	if (*name == '/' || strstr(name, "..") || !g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
	    g_ptr_array_find_with_equal_func(lexer->code->paths, path, g_str_equal, NULL))
		return NULL;
	return g_steal_pointer(&path);
}

/* NOLINTBEGIN(misc-no-recursion): MAX_INCLUDE_DEPTH bounds it. */
static void read_text(struct lexer *lexer, const char *text, const char *path, int depth);

static void include(struct lexer *lexer, const char *path, int depth)
{
	const char *at = lexer->at;
	const uint32_t line = lexer->line;
	const gboolean may_load = depth <= MAX_INCLUDE_DEPTH &&
				  lexer->code->paths->len <= MAX_INCLUDED_FILES &&
				  lexer->included_bytes < PSIM_TEXT_MAX_BYTES;
	g_autofree char *text = may_load ? psim_text_load(path, NULL) : NULL;

	lexer->included_bytes += text ? strlen(text) : PSIM_TEXT_MAX_BYTES / 8;
	if (text)
		read_text(lexer, text, path, depth);
	else if (lexer->code->notes->len < PSIM_MAX_NOTES)
		psim_text_add(
			lexer->code->notes,
			"The #include on line %s is not followed: it is no text, or is past %d levels, %d files or %u MiB.",
			psim_code_line(lexer->code, line).text, MAX_INCLUDE_DEPTH,
			MAX_INCLUDED_FILES, PSIM_TEXT_MAX_BYTES >> 20);
	lexer->at = at;
	lexer->line = line;
}

static void read_text(struct lexer *lexer, const char *text, const char *path, int depth)
{
	struct psim_code *code = lexer->code;
	struct psim_paste *paste = psim_paste_new(text);
	g_autoptr(GRegex) off = g_regex_new("//[ \\t]*+#define[ \\t]++(\\w++)[ \\t]*+(?=/|$)",
					    G_REGEX_RAW | G_REGEX_MULTILINE, 0, NULL);
	g_autoptr(GMatchInfo) match = NULL;

	for (g_regex_match(off, paste->text, 0, &match); g_match_info_matches(match);
	     g_match_info_next(match, NULL))
		g_hash_table_add(code->switched_off, g_match_info_fetch(match, 1));
	lexer->at = lexer->source->is_python ? paste->text : paste->code;
	lexer->line = (code->paths->len << PSIM_LINE_BITS) + 1;
	g_ptr_array_add(code->paths, g_strdup(path));
	g_ptr_array_add(code->pastes, paste);
	for (; *lexer->at; lexer->line++) {
		const uint32_t first = code->tokens->len;
		const uint32_t block = lexer->block;

		read_line(lexer);

		const gboolean is_directive = code->tokens->len > first &&
					      psim_token_is(psim_code_token(code, first), "#");

		if (is_directive ? !follow_directive(lexer, first)
				 : innermost(lexer)->holds == NO) {
			g_autofree char *header =
				is_directive ? included_path(lexer, psim_code_token(code, first))
					     : NULL;

			g_array_set_size(code->tokens, first);
			lexer->block = block;
			if (header)
				include(lexer, header, depth + 1);
		}
		lexer->at += *lexer->at == '\n';
	}
}
/* NOLINTEND(misc-no-recursion) */

/* "static const uint16_t width = 640;" */
static void define_constants(struct psim_code *code, gboolean is_python)
{
	const struct psim_token *tokens = psim_code_token(code, 0);
	gboolean is_const = FALSE;

	for (uint32_t i = PSIM_TOKEN_MARGIN; i < code->tokens->len - PSIM_TOKEN_MARGIN; i++) {
		const struct psim_token *token = &tokens[i];
		const gboolean is_typed = is_const && (psim_token_is_integer_type(token - 1) ||
						       psim_token_is(token - 1, "auto"));
		const gboolean is_variable =
			is_python && !token->block && token[-1].line != token->line;

		if ((is_typed || is_variable) && psim_token_is(token + 1, "=")) {
			const ptrdiff_t end = psim_token_expression_end(token + 2) - tokens;

			define(code, token,
			       (struct psim_macro){
				       .first = i + 2, .end = (uint32_t)end, .type = i - 1 });
		}
		is_const = psim_token_is(token, "const") || psim_token_is(token, "constexpr") ||
			   (is_const && token->kind == PSIM_TOKEN_NAME);
	}
}

static void push_margin(struct lexer *lexer)
{
	for (int i = 0; i < PSIM_TOKEN_MARGIN; i++)
		push(lexer, PSIM_TOKEN_END, 0);
}

static struct psim_code *read_code(const struct psim_code_source *source, GHashTable *selected)
{
	struct psim_code *code = g_new0(struct psim_code, 1);
	g_autoptr(GArray) conditionals = g_array_new(FALSE, TRUE, sizeof(struct conditional));
	g_autoptr(GPtrArray) defined = g_ptr_array_new();
	struct lexer lexer = {
		source, selected, code, "", 1, .conditionals = conditionals, .defined = defined
	};
	const struct conditional whole_text = { .holds = YES };

	code->tokens = g_array_new(FALSE, FALSE, sizeof(struct psim_token));
	code->macros = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	code->switched_off = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	code->paths = g_ptr_array_new_with_free_func(g_free);
	code->pastes = g_ptr_array_new_with_free_func((GDestroyNotify)psim_paste_free);
	code->notes = g_ptr_array_new_with_free_func(g_free);
	g_array_append_val(conditionals, whole_text);
	push_margin(&lexer);
	read_text(&lexer, source->text, source->name, 0);
	push_margin(&lexer);
	define_constants(code, source->is_python);
	return code;
}

struct psim_code *psim_code_new(const struct psim_code_source *source)
{
	g_autoptr(GHashTable) selected =
		g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
	g_autoptr(psim_code) code = read_code(source, selected);

	return code->selected_line ? read_code(source, selected) : g_steal_pointer(&code);
}

void psim_code_free(struct psim_code *code)
{
	g_array_unref(code->tokens);
	g_hash_table_unref(code->macros);
	g_hash_table_unref(code->switched_off);
	g_ptr_array_unref(code->paths);
	g_ptr_array_unref(code->pastes);
	g_ptr_array_unref(code->notes);
	g_free(code);
}
