/* C and devicetree source as tokens, with its macros and constant expressions. */
#ifndef PSIM_VIDEOMODE_SYNTAX_CODE_H
#define PSIM_VIDEOMODE_SYNTAX_CODE_H

#include "videomode/syntax/paste.h"

enum psim_token_kind {
	PSIM_TOKEN_END, /* Of the text, or of a #define. */
	PSIM_TOKEN_NAME,
	PSIM_TOKEN_NUMBER,
	PSIM_TOKEN_OTHER,
};

struct psim_token {
	const char *start;
	uint32_t length;
	enum psim_token_kind kind;
	uint32_t line;
	uint32_t block; /* The index of the { around it, or 0. */
	uint32_t branch; /* The line of the innermost #if or #else that may not hold, or 0. */
};

/* A #define, or a const integer. */
struct psim_macro {
	uint32_t first; /* Token indices of its value. */
	uint32_t end;
	uint32_t type; /* The index of a const's type, or 0. */
	uint32_t line;
	uint32_t rival_line; /* Of another definition that differs, or 0. */
	gboolean is_doubtful; /* Its #if has ended, and may not have held. */
};

/* A longer name or number is cut up, which bounds the work of each look-up. */
#define PSIM_TOKEN_MAX_LENGTH 256

/* How far before the first token and after the last a reader may look. It finds END tokens. */
#define PSIM_TOKEN_MARGIN 4

struct psim_code {
	GArray *tokens; /* What #if rules out is not here; the values of #defines are. */
	GHashTable *macros;
	size_t steps; /* Spent on expanding macros, which is bounded for the whole text. */
};

struct psim_code *psim_code_new(const struct psim_paste *paste);
void psim_code_free(struct psim_code *code);
typedef struct psim_code psim_code;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_code, psim_code_free)

static inline const struct psim_token *psim_code_token(const struct psim_code *code, uint32_t index)
{
	return &g_array_index(code->tokens, struct psim_token, index);
}

gboolean psim_token_is(const struct psim_token *token, const char *text); /* In any case. */
/* Whether the token is one character, and among @characters. */
gboolean psim_token_in(const struct psim_token *token, const char *characters);
/* The token after the C expression that starts at @first. */
const struct psim_token *psim_token_expression_end(const struct psim_token *first);
gboolean psim_token_is_integer_type(const struct psim_token *token);
struct psim_macro *psim_code_macro(const struct psim_code *code, const struct psim_token *name);

/* A name that a format's own headers define. A table ends in an entry with no name. */
struct psim_constant {
	const char *name;
	const char *number;
};

struct psim_expression {
	const struct psim_token *first;
	const struct psim_token *end;
	const struct psim_constant *constants; /* Or NULL. */
	gboolean is_condition; /* Of an #if: it may use defined(), but no doubtful macro. */
};

/* An error gives the cause and the remedy, but not the place. */
gboolean psim_code_evaluate(struct psim_code *code, const struct psim_expression *expression,
			    double *value, GError **error);
/* Values side by side, as in a devicetree. They are added to @values, an array of double. */
gboolean psim_code_evaluate_cells(struct psim_code *code, const struct psim_expression *expression,
				  GArray *values, GError **error);

#endif
