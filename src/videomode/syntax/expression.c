/* Constant expressions. Macros are expanded first, as text, so that precedence is the compiler's.
 */
#include "videomode/syntax/code.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

#define MAX_STEPS 1000000
/* Whole numbers up to here are exact in a double. */
#define MAX_MAGNITUDE 9e15
/* In a condition, the literal for what the text does not settle. Its value is NAN. */
#define UNKNOWN "?"

struct number {
	double value;
	gboolean is_real;
};

struct evaluator {
	struct psim_code *code;
	const struct psim_expression *expression;
	GArray *expanded; /* struct psim_token */
	const struct psim_token *at;
	int depth;
	GError *error; /* The first. After it, results mean nothing and every loop ends. */
};

static const struct type {
	const char *name;
	double max; /* 0 if it is not an integer. */
} types[] = { { "int8_t", INT8_MAX },
	      { "uint8_t", UINT8_MAX },
	      { "u8", UINT8_MAX },
	      { "int16_t", INT16_MAX },
	      { "uint16_t", UINT16_MAX },
	      { "u16", UINT16_MAX },
	      { "short", INT16_MAX },
	      { "int", INT32_MAX },
	      { "int32_t", INT32_MAX },
	      { "long", INT32_MAX },
	      { "unsigned", UINT32_MAX },
	      { "uint32_t", UINT32_MAX },
	      { "u32", UINT32_MAX },
	      { "size_t", UINT32_MAX },
	      { "int64_t", MAX_MAGNITUDE },
	      { "uint64_t", MAX_MAGNITUDE },
	      { "bool", 1 },
	      { "float", 0 },
	      { "double", 0 } };

/* Of Linux's fb.h, Zephyr's freq.h and MicroPython. Each gives factor * x, or factor / x. */
static const struct function {
	const char *name;
	double factor;
	gboolean divides;
} functions[] = { { "KHZ2PICOS", 1e9, TRUE },
		  { "DT_FREQ_K", 1e3, FALSE },
		  { "DT_FREQ_M", 1e6, FALSE },
		  { "const", 1, FALSE } };

static const struct function *find_function(const struct psim_token *token)
{
	for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
		if (psim_token_is(token, functions[i].name))
			return &functions[i];
	return NULL;
}

static const struct type *find_type(const struct psim_token *token)
{
	for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
		if (psim_token_is(token, types[i].name))
			return &types[i];
	return NULL;
}

gboolean psim_token_is_integer_type(const struct psim_token *token)
{
	const struct type *type = find_type(token);

	return type && type->max > 0;
}

G_GNUC_PRINTF(2, 3) static void fail(struct evaluator *evaluator, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	g_autofree char *cause = psim_text_vprintf(format, args);
	va_end(args);
	if (!evaluator->error)
		psim_error_set(&evaluator->error, PSIM_ERROR_TIMING, "%s", cause);
}

static void fail_at(struct evaluator *evaluator, const struct psim_token *token)
{
	if (token->kind == PSIM_TOKEN_END)
		fail(evaluator, "the value is missing or unfinished; write it as a number");
	else
		fail(evaluator, "\"%.*s\" is not understood there; write the value as a number",
		     PSIM_EXCERPT(*token));
}

static gboolean descend(struct evaluator *evaluator)
{
	if (++evaluator->depth > PSIM_EXPRESSION_MAX_DEPTH)
		fail(evaluator, "it is circular or nested too deeply; write the value as a number");
	return !evaluator->error;
}

static void emit(struct evaluator *evaluator, enum psim_token_kind kind, const char *text)
{
	const struct psim_token token = { text, (uint32_t)strlen(text), kind, 0, 0, 0 };

	g_array_append_val(evaluator->expanded, token);
}

static const char *find_constant(const struct psim_constant *table, const struct psim_token *name)
{
	for (; table && table->name; table++) {
		const size_t stem = strcspn(table->name, "*");

		if (table->name[stem] ? strncmp(name->start, table->name, stem) == 0
				      : psim_token_is(name, table->name))
			return table->number;
	}
	if (psim_token_is(name, "true"))
		return "1";
	return psim_token_is(name, "false") ? "0" : NULL;
}

static const struct psim_macro *find_macro(struct evaluator *evaluator,
					   const struct psim_token *name)
{
	const struct psim_code *code = evaluator->code;
	const struct psim_macro *macro = psim_code_macro(code, name);

	if (evaluator->expression->is_condition &&
	    (!macro || macro->is_doubtful || macro->rival_line)) {
		emit(evaluator, PSIM_TOKEN_NUMBER, UNKNOWN);
		return NULL;
	}
	if (!macro)
		fail(evaluator,
		     "%.*s is not defined as a number here or in a header beside it; add its #define, or write the number",
		     PSIM_EXCERPT(*name));
	else if (macro->rival_line)
		fail(evaluator,
		     "%.*s is defined differently on lines %s and %s; keep the one that counts, or give --select the macro that its #if tests",
		     PSIM_EXCERPT(*name), psim_code_line(code, macro->line).text,
		     psim_code_line(code, macro->rival_line).text);
	else if ((macro->is_default || macro->is_doubtful) && code->notes->len < PSIM_MAX_NOTES)
		psim_text_add(code->notes,
			      "%.*s is taken from line %s, whose #if the build may turn off.",
			      PSIM_EXCERPT(*name), psim_code_line(code, macro->line).text);
	return evaluator->error ? NULL : macro;
}

/* "defined NAME" or "defined(NAME)". Returns its last token. */
static const struct psim_token *expand_defined(struct evaluator *evaluator,
					       const struct psim_token *word)
{
	const gboolean bracketed = psim_token_is(word + 1, "(");
	const double truth = psim_code_is_defined(evaluator->code, word + 1 + bracketed);

	emit(evaluator, PSIM_TOKEN_NUMBER, isnan(truth) ? UNKNOWN : (truth != 0 ? "1" : "0"));
	return word + (bracketed ? 3 : 1);
}

/* NOLINTBEGIN(misc-no-recursion): descend() bounds it. */
static void expand(struct evaluator *evaluator, const struct psim_token *token,
		   const struct psim_token *end);

static void expand_name(struct evaluator *evaluator, const struct psim_token *name)
{
	const char *number = find_constant(evaluator->expression->constants, name);

	if (number) {
		emit(evaluator, PSIM_TOKEN_NUMBER, number);
		return;
	}

	const struct psim_macro *macro = find_macro(evaluator, name);
	const struct psim_token *tokens = psim_code_token(evaluator->code, 0);

	if (!macro)
		return;
	/* A const is one value of its type: (type)(value). */
	if (macro->type && find_type(&tokens[macro->type])) {
		emit(evaluator, PSIM_TOKEN_OTHER, "(");
		emit(evaluator, PSIM_TOKEN_NAME, find_type(&tokens[macro->type])->name);
		emit(evaluator, PSIM_TOKEN_OTHER, ")");
	}
	if (macro->type)
		emit(evaluator, PSIM_TOKEN_OTHER, "(");
	expand(evaluator, &tokens[macro->first], &tokens[macro->end]);
	if (macro->type)
		emit(evaluator, PSIM_TOKEN_OTHER, ")");
}

static void expand(struct evaluator *evaluator, const struct psim_token *token,
		   const struct psim_token *end)
{
	descend(evaluator);
	for (; token < end && !evaluator->error; token++) {
		if (++evaluator->code->steps > MAX_STEPS ||
		    token->length >= PSIM_TOKEN_MAX_LENGTH ||
		    end - token >= PSIM_EXPRESSION_MAX_TOKENS)
			fail(evaluator, "it is too long to work out; write the value as a number");
		else if (evaluator->expression->is_condition && psim_token_is(token, "defined"))
			token = expand_defined(evaluator, token);
		else if (token->kind == PSIM_TOKEN_NAME && strncmp(token[1].start, "::", 2) == 0)
			token += 2;
		else if (token->kind == PSIM_TOKEN_NAME && !find_type(token) &&
			 !find_function(token))
			expand_name(evaluator, token);
		else
			g_array_append_vals(evaluator->expanded, token, 1);
	}
	evaluator->depth--;
}

static gboolean accept(struct evaluator *evaluator, const char *text)
{
	const gboolean found = !evaluator->error && psim_token_is(evaluator->at, text);

	evaluator->at += found;
	return found;
}

static void expect(struct evaluator *evaluator, const char *text)
{
	if (!accept(evaluator, text))
		fail_at(evaluator, evaluator->at);
}

static struct number checked(struct evaluator *evaluator, double value, gboolean is_real)
{
	if (fabs(value) <= MAX_MAGNITUDE || (isnan(value) && evaluator->expression->is_condition))
		return (struct number){ is_real ? value : trunc(value), is_real };
	fail(evaluator, "it overflows or divides by zero; write the value as a number");
	return (struct number){ 0 };
}

/* A leading 0 means octal, to a C compiler and to dtc alike. */
static struct number read_literal(struct evaluator *evaluator)
{
	const struct psim_token *token = evaluator->at++;
	char text[PSIM_TOKEN_MAX_LENGTH] = "";
	char *suffix = NULL;

	if (psim_token_is(token, UNKNOWN))
		return (struct number){ NAN, FALSE };
	for (size_t from = 0, to = 0; from < token->length; from++)
		if (!strchr("'_", token->start[from]))
			text[to++] = g_ascii_tolower(token->start[from]);

	const gboolean binary = g_str_has_prefix(text, "0b");
	const gboolean is_real = !g_str_has_prefix(text, "0x") && strpbrk(text, ".e");
	const double value =
		is_real ? g_ascii_strtod(text, &suffix)
			: (double)g_ascii_strtoull(text + 2 * binary, &suffix, binary ? 2 : 0);

	if (suffix[strspn(suffix, is_real ? "fl" : "ul")])
		fail_at(evaluator, token);
	return checked(evaluator, value, is_real);
}

static struct number read_conditional(struct evaluator *evaluator);
static struct number read_unary(struct evaluator *evaluator);

static struct number read_cast(struct evaluator *evaluator)
{
	const struct type *type = find_type(evaluator->at++);

	/* "unsigned long" */
	while (find_type(evaluator->at))
		evaluator->at++;
	expect(evaluator, ")");

	const struct number operand = read_unary(evaluator);

	if (type->max > 0 && fabs(operand.value) > type->max)
		fail(evaluator, "%.0f does not fit in %s; use a wider type", operand.value,
		     type->name);
	return checked(evaluator, operand.value, type->max == 0);
}

static struct number read_primary(struct evaluator *evaluator)
{
	if (evaluator->at->kind == PSIM_TOKEN_NUMBER)
		return read_literal(evaluator);

	const struct function *function = find_function(evaluator->at);

	evaluator->at += function != NULL;
	expect(evaluator, "(");
	if (!function && find_type(evaluator->at))
		return read_cast(evaluator);

	const struct number inside = read_conditional(evaluator);

	expect(evaluator, ")");
	if (!function)
		return inside;
	return checked(evaluator,
		       function->divides ? function->factor / inside.value
					 : function->factor * inside.value,
		       inside.is_real);
}

static struct number read_unary(struct evaluator *evaluator)
{
	struct number result = { 0 };

	if (!descend(evaluator))
		return result;
	if (accept(evaluator, "-")) {
		result = read_unary(evaluator);
		result.value = -result.value;
	} else if (accept(evaluator, "!")) {
		result.value = read_unary(evaluator).value;
		result.value = isnan(result.value) ? result.value : result.value == 0;
	} else {
		result = accept(evaluator, "+") ? read_unary(evaluator) : read_primary(evaluator);
	}
	evaluator->depth--;
	return result;
}

/* 0 for what is not a binary operator. */
static int precedence(const struct psim_token *token)
{
	static const char *const levels[][4] = {
		{ "||" },
		{ "&&" },
		{ "|" },
		{ "^" },
		{ "&" },
		{ "==", "!=" },
		{ "<", ">", "<=", ">=" },
		{ "<<", ">>" },
		{ "+", "-" },
		{ "*", "/", "%" },
	};

	for (size_t level = 0; level < G_N_ELEMENTS(levels); level++)
		for (size_t i = 0; i < G_N_ELEMENTS(levels[0]) && levels[level][i]; i++)
			if (psim_token_is(token, levels[level][i]))
				return (int)level + 1;
	return 0;
}

static double calculate(const struct psim_token *sign, double left, double right)
{
	const gboolean doubled = sign->length == 2 && sign->start[0] == sign->start[1];
	const gboolean or_equal = sign->length == 2 && left == right;

	/* One side can settle && and ||. */
	if (psim_token_is(sign, "&&") && (left == 0 || right == 0))
		return 0;
	if (psim_token_is(sign, "||") && (fabs(left) > 0 || fabs(right) > 0))
		return 1;
	if (isnan(left) || isnan(right))
		return NAN;
	switch (*sign->start) {
	case '+':
		return left + right;
	case '-':
		return left - right;
	case '*':
		return left * right;
	case '/':
		return right != 0 ? left / right : NAN;
	case '%':
		return fmod(left, right);
	case '<':
		return doubled ? left * exp2(right) : left < right || or_equal;
	case '>':
		return doubled ? floor(left * exp2(-right)) : left > right || or_equal;
	case '=':
		return left == right;
	case '!':
		return left != right;
	case '&':
		return doubled ? 1 : (double)((int64_t)left & (int64_t)right);
	case '|':
		return doubled ? 0 : (double)((int64_t)left | (int64_t)right);
	default:
		return (double)((int64_t)left ^ (int64_t)right);
	}
}

static struct number read_binary(struct evaluator *evaluator, int above)
{
	struct number left = read_unary(evaluator);

	while (!evaluator->error && precedence(evaluator->at) > above) {
		const struct psim_token *sign = evaluator->at++;
		const struct number right = read_binary(evaluator, precedence(sign));

		left = checked(evaluator, calculate(sign, left.value, right.value),
			       (left.is_real || right.is_real) && psim_token_in(sign, "+-*/"));
	}
	return left;
}

static struct number read_conditional(struct evaluator *evaluator)
{
	const struct number condition = read_binary(evaluator, 0);

	if (!accept(evaluator, "?") || !descend(evaluator))
		return condition;

	const struct number if_true = read_conditional(evaluator);

	expect(evaluator, ":");

	const struct number if_false = read_conditional(evaluator);

	evaluator->depth--;
	if (isnan(condition.value))
		return condition;
	return (struct number){ condition.value != 0 ? if_true.value : if_false.value,
				if_true.is_real || if_false.is_real };
}
/* NOLINTEND(misc-no-recursion) */

static struct evaluator start(struct psim_code *code, const struct psim_expression *expression)
{
	struct evaluator evaluator = { .code = code, .expression = expression };

	evaluator.expanded = g_array_new(FALSE, FALSE, sizeof(struct psim_token));
	expand(&evaluator, expression->first, expression->end);
	emit(&evaluator, PSIM_TOKEN_END, "");
	evaluator.at = &g_array_index(evaluator.expanded, struct psim_token, 0);
	return evaluator;
}

static gboolean finish(struct evaluator *evaluator, GError **error)
{
	if (evaluator->at->kind != PSIM_TOKEN_END)
		fail_at(evaluator, evaluator->at);
	g_array_unref(evaluator->expanded);
	if (!evaluator->error)
		return TRUE;
	g_propagate_error(error, evaluator->error);
	return FALSE;
}

gboolean psim_code_evaluate(struct psim_code *code, const struct psim_expression *expression,
			    double *value, GError **error)
{
	struct evaluator evaluator = start(code, expression);

	*value = read_conditional(&evaluator).value;
	return finish(&evaluator, error);
}

gboolean psim_code_evaluate_cells(struct psim_code *code, const struct psim_expression *expression,
				  GArray *values, GError **error)
{
	struct evaluator evaluator = start(code, expression);

	while (!evaluator.error && evaluator.at->kind != PSIM_TOKEN_END) {
		/* Outside brackets, "<40 -1>" could be one cell or two, and dtc takes neither. */
		const struct number cell = read_primary(&evaluator);

		if (cell.is_real)
			fail(&evaluator, "a devicetree has no fractions; write a whole number");
		g_array_append_val(values, cell.value);
	}
	return finish(&evaluator, error);
}
