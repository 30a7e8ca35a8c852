/* What a token is, and the macro that it names. */
#include "videomode/syntax/code.h"

#include <string.h>

gboolean psim_token_is(const struct psim_token *token, const char *text)
{
	return strlen(text) == token->length &&
	       g_ascii_strncasecmp(token->start, text, token->length) == 0;
}

gboolean psim_token_in(const struct psim_token *token, const char *characters)
{
	return token->length == 1 && strchr(characters, *token->start);
}

/* The last line of a snippet may lack its comma, with prose after it. */
static gboolean starts_afresh(const struct psim_token *token)
{
	const struct psim_token *before = token - 1;

	return token->line > before->line &&
	       (before->kind != PSIM_TOKEN_OTHER || psim_token_in(before, ")")) &&
	       (token->kind != PSIM_TOKEN_OTHER || psim_token_in(token, ".["));
}

const struct psim_token *psim_token_expression_end(const struct psim_token *first)
{
	const struct psim_token *token = first;

	for (int depth = 0; token->kind != PSIM_TOKEN_END; token++) {
		if (psim_token_in(token, ";{}`=") ||
		    (depth == 0 && (psim_token_in(token, ",)") || starts_afresh(token))))
			break;
		depth += psim_token_in(token, "(") - psim_token_in(token, ")");
	}
	return token;
}

struct psim_macro *psim_code_macro(const struct psim_code *code, const struct psim_token *name)
{
	g_autofree char *key = g_strndup(name->start, name->length);

	return g_hash_table_lookup(code->macros, key);
}
