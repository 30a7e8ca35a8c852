/* C, devicetree and Python source as tokens, with its macros and constant expressions. */
#ifndef PSIM_VIDEOMODE_SYNTAX_CODE_H
#define PSIM_VIDEOMODE_SYNTAX_CODE_H

#include "base/quantity.h"
#include "base/video-timing.h"
#include "videomode/syntax/paste.h"

/* The bits of a line number above these say which included file it is in. */
#define PSIM_LINE_BITS 24
#define PSIM_MAX_NOTES 16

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
	uint32_t type; /* The index of the token before a variable's name, or 0. */
	uint32_t line;
	uint32_t rival_line; /* Of another definition that differs, or 0. */
	gboolean is_doubtful; /* Its #if has ended, and may not have held. */
	gboolean is_default; /* It stands under an #ifndef of its own name. */
};

/* A longer name or number is cut up, which bounds the work of each look-up. */
#define PSIM_TOKEN_MAX_LENGTH 256
/* So is a longer or deeper expression, which is then refused. */
#define PSIM_EXPRESSION_MAX_TOKENS 1024
#define PSIM_EXPRESSION_MAX_DEPTH 64

/* How far before the first token and after the last a reader may look. It finds END tokens. */
#define PSIM_TOKEN_MARGIN 4

struct psim_code {
	GArray *tokens; /* What #if rules out is not here; the values of #defines are. */
	GHashTable *macros;
	size_t steps; /* Spent on expanding macros, which is bounded for the whole text. */
	GPtrArray *paths; /* The text's name, then each file that it includes. */
	GPtrArray *pastes; /* The text of each of those. */
	GHashTable *switched_off; /* The names whose #define is commented out. */
	GPtrArray *notes; /* What was taken on trust, or left out. */
	uint32_t selected_line; /* Of the first condition that --select settled, or 0. */
};

struct psim_code_source {
	const char *text;
	const char *name; /* For messages. */
	gboolean is_file; /* The name is a path, from which #include can be followed. */
	gboolean is_python; /* Round brackets are blocks too, and any variable is a constant. */
	const char *select; /* A branch whose condition has this name is taken. May be NULL. */
};

struct psim_code *psim_code_new(const struct psim_code_source *source);
void psim_code_free(struct psim_code *code);
typedef struct psim_code psim_code;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(psim_code, psim_code_free)

static inline const struct psim_token *psim_code_token(const struct psim_code *code, uint32_t index)
{
	return &g_array_index(code->tokens, struct psim_token, index);
}

#define PSIM_EACH_TOKEN(token, code)                                                      \
	for (const struct psim_token *(token) = psim_code_token(code, PSIM_TOKEN_MARGIN); \
	     (token) < psim_code_token(code, (code)->tokens->len - PSIM_TOKEN_MARGIN); (token)++)

/* "12", or "12 of board.h". */
struct psim_label psim_code_line(const struct psim_code *code, uint32_t line);
/* 1 or 0, or NAN if the text does not settle it. */
double psim_code_is_defined(struct psim_code *code, const struct psim_token *name);
/* The variable, macro or function that the { at @block belongs to, or NULL. */
const struct psim_token *psim_code_owner(const struct psim_code *code, uint32_t block);
/* The value of a member of the short initialiser at @block, or NULL. */
const struct psim_token *psim_code_member(const struct psim_code *code, uint32_t block,
					  const char *name);

gboolean psim_token_is(const struct psim_token *token, const char *text); /* In any case. */
/* Whether the token is one character, and among @characters. */
gboolean psim_token_in(const struct psim_token *token, const char *characters);
/* The token after the C expression that starts at @first. */
const struct psim_token *psim_token_expression_end(const struct psim_token *first);
gboolean psim_token_is_integer_type(const struct psim_token *token);
struct psim_macro *psim_code_macro(const struct psim_code *code, const struct psim_token *name);

/* A name that a format's own headers define. A table ends in an entry with no name. */
struct psim_constant {
	const char *name; /* A * at its end stands for any ending. */
	const char *number;
	/* If it is a flag: in the dialect's key @key, it gives @setting this @value. */
	unsigned int key;
	enum psim_setting setting;
	int64_t value;
};

struct psim_expression {
	const struct psim_token *first;
	const struct psim_token *end;
	const struct psim_constant *constants; /* Or NULL. */
	gboolean is_condition; /* Of an #if: it may use defined(), and gives NAN if unsettled. */
};

/* An error gives the cause and the remedy, but not the place. */
gboolean psim_code_evaluate(struct psim_code *code, const struct psim_expression *expression,
			    double *value, GError **error);
/* Values side by side, as in a devicetree. They are added to @values, an array of double. */
gboolean psim_code_evaluate_cells(struct psim_code *code, const struct psim_expression *expression,
				  GArray *values, GError **error);

#endif
