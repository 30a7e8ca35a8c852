/* The tokenizer, and as much of the preprocessor as can be done without the included files. */
#include "videomode/syntax/code.h"

#include <string.h>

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
	guint first_macro; /* Where its own definitions start in `defined`. */
};

struct lexer {
	struct psim_code *code;
	const char *at;
	uint32_t line;
	uint32_t block;
	GArray *conditionals; /* The first stands for the whole text. */
	GPtrArray *defined; /* The macros that are not doubtful yet. */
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

	if (psim_token_in(&token, "{"))
		lexer->block = lexer->code->tokens->len;
	else if (psim_token_in(&token, "}"))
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

/* @word is the directive's own. A name that the text does not define may be defined elsewhere. */
static enum truth test_condition(struct lexer *lexer, const struct psim_token *word)
{
	const struct psim_expression condition = {
		.first = word + 1,
		.end = psim_code_token(lexer->code, lexer->code->tokens->len - 1),
		.is_condition = TRUE,
	};
	double value = 0;

	if (psim_token_is(word, "else"))
		return YES;
	if (psim_token_is(word, "if") || psim_token_is(word, "elif"))
		return psim_code_evaluate(lexer->code, &condition, &value, NULL) ? value != 0
										 : MAYBE;

	const struct psim_macro *macro = psim_code_macro(lexer->code, word + 1);

	if (!macro || macro->is_doubtful || macro->rival_line)
		return MAYBE;
	return psim_token_is(word, "ifdef") ? YES : NO;
}

static void enter_branch(struct lexer *lexer, const struct psim_token *word)
{
	struct conditional *inner = innermost(lexer);
	const struct conditional *outer = inner - 1;
	const gboolean possible = outer->holds != NO && inner->taken != YES;
	const enum truth truth = possible ? test_condition(lexer, word) : NO;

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

	const struct psim_macro value = { .first = first + 3, .end = lexer->code->tokens->len - 1 };
	struct psim_macro *macro = define(lexer->code, word + 1, value);

	if (macro)
		g_ptr_array_add(lexer->defined, macro);
	return TRUE;
}

static void read_text(struct lexer *lexer)
{
	for (; *lexer->at; lexer->line++) {
		const uint32_t first = lexer->code->tokens->len;
		const uint32_t block = lexer->block;

		read_line(lexer);

		const gboolean is_directive =
			lexer->code->tokens->len > first &&
			psim_token_is(psim_code_token(lexer->code, first), "#");

		if (is_directive ? !follow_directive(lexer, first)
				 : innermost(lexer)->holds == NO) {
			g_array_set_size(lexer->code->tokens, first);
			lexer->block = block;
		}
		lexer->at += *lexer->at == '\n';
	}
}

/* "static const uint16_t width = 640;" */
static void define_constants(struct psim_code *code)
{
	const struct psim_token *tokens = psim_code_token(code, 0);
	gboolean is_const = FALSE;

	for (uint32_t i = PSIM_TOKEN_MARGIN; i < code->tokens->len - PSIM_TOKEN_MARGIN; i++) {
		const struct psim_token *token = &tokens[i];

		if (is_const && psim_token_is(token + 1, "=") &&
		    psim_token_is_integer_type(token - 1)) {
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

struct psim_code *psim_code_new(const struct psim_paste *paste)
{
	struct psim_code *code = g_new0(struct psim_code, 1);
	g_autoptr(GArray) conditionals = g_array_new(FALSE, TRUE, sizeof(struct conditional));
	g_autoptr(GPtrArray) defined = g_ptr_array_new();
	struct lexer lexer = { code, paste->code, 1, 0, conditionals, defined };
	const struct conditional whole_text = { .holds = YES };

	code->tokens = g_array_new(FALSE, FALSE, sizeof(struct psim_token));
	code->macros = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
	g_array_append_val(conditionals, whole_text);
	push_margin(&lexer);
	read_text(&lexer);
	push_margin(&lexer);
	define_constants(code);
	return code;
}

void psim_code_free(struct psim_code *code)
{
	g_array_unref(code->tokens);
	g_hash_table_unref(code->macros);
	g_free(code);
}
