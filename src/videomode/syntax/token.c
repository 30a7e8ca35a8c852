/* What a token is, where it stands, and the macro that it names. */
#include "videomode/syntax/code.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define MAX_DECLARATION_TOKENS 64
#define MAX_INITIALISER_TOKENS 512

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

	return token->line != before->line &&
	       (before->kind != PSIM_TOKEN_OTHER || psim_token_in(before, ")")) &&
	       (token->kind != PSIM_TOKEN_OTHER || psim_token_in(token, ".["));
}

const struct psim_token *psim_token_expression_end(const struct psim_token *first)
{
	const struct psim_token *token = first;

	for (int depth = 0; token->kind != PSIM_TOKEN_END; token++) {
		if (token - first == PSIM_EXPRESSION_MAX_TOKENS ||
		    depth > PSIM_EXPRESSION_MAX_DEPTH || psim_token_in(token, ";{}`=") ||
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

double psim_code_is_defined(struct psim_code *code, const struct psim_token *name)
{
	g_autofree char *key = g_strndup(name->start, name->length);
	const struct psim_macro *macro = psim_code_macro(code, name);

	if (macro || !g_hash_table_contains(code->switched_off, key))
		return macro && !macro->is_doubtful && !macro->rival_line ? 1 : NAN;
	psim_text_add(code->notes, "A macro whose #define is commented out is taken as undefined.");
	return 0;
}

struct psim_label psim_code_line(const struct psim_code *code, uint32_t line)
{
	const uint32_t file = line >> PSIM_LINE_BITS;
	g_autofree char *path = g_path_get_basename(code->paths->pdata[file]);
	struct psim_label label;

	g_snprintf(label.text, sizeof(label.text), "%u%s%s", line - (file << PSIM_LINE_BITS),
		   file ? " of " : "", file ? g_strcanon(path, PSIM_PLAIN_CHARACTERS, '?') : "");
	return label;
}

const struct psim_token *psim_code_owner(const struct psim_code *code, uint32_t block)
{
	const struct psim_token *owner = NULL;
	const struct psim_token *token = psim_code_token(code, block);

	for (int i = 0, depth = 0; i < MAX_DECLARATION_TOKENS && token->kind != PSIM_TOKEN_END;
	     i++) {
		token--;
		depth += psim_token_in(token, ")]") - psim_token_in(token, "([");
		if (depth > 0 || psim_token_in(token, "([=") || strncmp(token->start, "__", 2) == 0)
			continue;
		owner = token->kind == PSIM_TOKEN_NAME ? token : owner;
		if (token->kind == PSIM_TOKEN_END ||
		    (owner == token && !psim_token_is(token - 1, ".")))
			break;
		/* A member or an element has the name of what it is in. */
		token = psim_code_token(code, block = psim_code_token(code, block)->block);
	}
	return owner;
}

const struct psim_token *psim_code_member(const struct psim_code *code, uint32_t block,
					  const char *name)
{
	const struct psim_token *token = psim_code_token(code, block + 1);

	for (int i = 0;
	     i < MAX_INITIALISER_TOKENS && token->kind != PSIM_TOKEN_END && token->block >= block;
	     i++, token++)
		if (token->block == block && psim_token_is(token, name) &&
		    psim_token_is(token + 1, "="))
			return token + 2;
	return NULL;
}
