/* A draft's values from C: expressions, ranges, words of flags, and the arguments of calls. */
#include "videomode/dialect.h"

#include <math.h>
#include <string.h>

#define MAX_ARGUMENTS 64

/* Returns the token after the expression. */
static const struct psim_token *evaluate(struct psim_draft *draft, unsigned int key,
					 const struct psim_token *first, int64_t *number)
{
	const struct psim_expression expression = { first, psim_token_expression_end(first),
						    draft->dialect->constants, FALSE };
	const char *what = draft->dialect->keys[key];
	g_autoptr(GError) error = NULL;
	double value = 0;

	if (!psim_code_evaluate(draft->code, &expression, &value, &error))
		psim_draft_fail(draft, first->line, "cannot work out %s: %s", what, error->message);
	else if (key != PSIM_SETTING_CLOCK && value != trunc(value))
		psim_draft_fail(draft, first->line, "%s is %g; write a whole number", what, value);
	*number = error ? 0 : llround(value);
	return expression.end;
}

void psim_draft_evaluate(struct psim_draft *draft, unsigned int key, const struct psim_token *first)
{
	const gboolean is_range = psim_token_is(first, "{") && !psim_setting_is_flag(key);
	int64_t numbers[3] = { 0 };
	const struct psim_token *end = evaluate(draft, key, first + is_range, &numbers[0]);

	for (size_t i = 1; i < G_N_ELEMENTS(numbers); i++) {
		numbers[i] = numbers[0];
		if (is_range && psim_token_is(end, ","))
			end = evaluate(draft, key, end + 1, &numbers[i]);
		else if (is_range)
			psim_draft_fail(draft, first->line,
					"%s is cut short; write { min, typ, max }",
					draft->dialect->keys[key]);
	}
	psim_draft_set_range(
		draft, key, (struct psim_value){ numbers[0], numbers[1], numbers[2], first->line });
	psim_draft_check_branch(draft, first);
	psim_draft_check_branch(draft, end[-1].kind == PSIM_TOKEN_END ? first : end - 1);
}

void psim_draft_read_bits(struct psim_draft *draft, unsigned int key)
{
	const struct psim_value word = draft->values[key];

	for (const struct psim_constant *bit = draft->dialect->constants; bit && bit->name; bit++) {
		if (bit->key != key || !(word.typical & g_ascii_strtoll(bit->number, NULL, 0)))
			continue;
		if (bit->setting == PSIM_SETTING_COUNT)
			psim_draft_refuse_scan(draft, word.line, bit->name);
		else
			psim_draft_set(draft, bit->setting, bit->value, word.line);
	}
}

void psim_draft_name_token(struct psim_draft *draft, const struct psim_token *name)
{
	if (name && (name->kind == PSIM_TOKEN_NAME || *name->start == '"') &&
	    !psim_token_is(name, "NULL"))
		psim_names_add(draft->names, name->start, name->length);
}

/* The bracket of "new Class(", "Class name(", "make_unique<Class>(" or "{ "name", 60", or NULL. */
static const struct psim_token *call_bracket(const struct psim_token *token)
{
	const gboolean has_name = *token[1].start == '"' || psim_token_is(token + 1, "NULL");

	if (psim_token_is(token, "{"))
		return has_name && token[3].kind == PSIM_TOKEN_NUMBER ? token : NULL;
	token += token[1].kind == PSIM_TOKEN_NAME || psim_token_is(token + 1, ">") ? 2 : 1;
	return psim_token_in(token, "({") ? token : NULL;
}

/* Returns the draft that the call has gone into; @draft, if it is no such call. */
static struct psim_draft *read_call(struct psim_search *search, const struct psim_call *call,
				    const struct psim_token *token, struct psim_draft *draft)
{
	const struct psim_token *open = call_bracket(token);
	const struct psim_token *arguments[MAX_ARGUMENTS];
	const struct psim_token *end = open;
	size_t count = 0;

	while (open && count < MAX_ARGUMENTS && (end == open || psim_token_is(end, ","))) {
		arguments[count] = end + 1;
		count += !psim_token_is(end + 1, "}");
		end = psim_token_expression_end(end + 1);
	}
	if (!count || count < call->required)
		return draft;

	g_auto(GStrv) keys = g_strsplit(call->keys, " ", -1);
	const size_t most = call->skipped + g_strv_length(keys);

	draft = draft && call->continues ? draft : psim_draft_new(search, token->line);
	draft->defaults = call->defaults ? *call->defaults : draft->defaults;
	if (psim_token_is(token - 1, "new"))
		psim_draft_name_token(draft, token - 3);
	else
		psim_draft_name_token(draft, open == token + 2 ? token + 1 : arguments[0]);
	/* An argument under an unsettled #if moves all those after it. */
	draft->has_branch = FALSE;
	for (size_t i = 0; i < count; i++)
		psim_draft_check_branch(draft, arguments[i]);
	if (!psim_token_in(end, ")}") || count > most)
		psim_draft_fail(
			draft, token->line,
			"this list is not closed, or has more than %zu values; write it as the driver declares it",
			most);
	for (size_t i = call->skipped; i < MIN(count, most); i++) {
		const char *name = keys[i - call->skipped];
		const enum psim_setting key = psim_dialect_find(draft->dialect, name, strlen(name));

		if (key != PSIM_SETTING_COUNT)
			psim_draft_evaluate(draft, key, arguments[i]);
	}
	return draft;
}

void psim_calls_read(struct psim_search *search)
{
	struct psim_draft *draft = NULL;

	PSIM_EACH_TOKEN (token, search->code)
		for (const struct psim_call *call = search->dialect->calls; call && call->name;
		     call++)
			if (psim_token_is(token, call->name))
				draft = read_call(search, call, token, draft);
}
