/* Cells that hold the value of a bit or a bus. */
#include "formats/csv/cell.h"

#include "formats/text/digits.h"

const struct psim_radix_type psim_radix_types[PSIM_RADIX_COUNT] = {
	[PSIM_RADIX_BINARY] = { "binary", 'b', 2, 1 },
	[PSIM_RADIX_OCTAL] = { "octal", 'o', 8, 3 },
	[PSIM_RADIX_DECIMAL] = { "decimal", 'd', 10, 0 },
	[PSIM_RADIX_HEX] = { "hex", 'h', 16, 4 },
};

char psim_cell_level(struct psim_cell cell)
{
	if (cell.length == 1)
		return psim_level_of(cell.text[0]);
	if (cell.length < 3 || !g_ascii_isalpha(cell.text[0]))
		return 0;
	if (psim_cell_is(cell, "true|high"))
		return '1';
	return psim_cell_is(cell, "false|low") ? '0' : 0;
}

/* The digits, without the marks of @radix: 0x1f, h1f, 5'h1f, #h1f, $1f or 1fh. */
static struct psim_cell unmark(struct psim_cell cell, enum psim_radix radix)
{
	const char letter = psim_radix_types[radix].letter;
	size_t size = 0;

	while (size < cell.length && g_ascii_isdigit(cell.text[size]))
		size++;
	if (size == cell.length)
		return cell;

	const char mark = g_ascii_tolower(cell.text[size]);
	const gboolean hex = radix == PSIM_RADIX_HEX;
	size_t skip = 0;

	if ((mark == '\'' || mark == '#') && g_ascii_tolower(cell.text[size + 1]) == letter)
		skip = size + 2;
	else if (size == 1 && cell.text[0] == '0' && mark == (hex ? 'x' : letter))
		skip = 2;
	else if (size == 0 && (mark == letter || (hex && mark == '$')))
		skip = 1;
	/* A bare "d" is a hex digit more often than a mark. */
	if (skip && skip < cell.length && (radix != PSIM_RADIX_DECIMAL || mark != letter))
		return (struct psim_cell){ cell.text + skip, cell.length - skip };
	if (hex && cell.length > 1 && g_ascii_tolower(cell.text[cell.length - 1]) == 'h')
		cell.length--;
	return cell;
}

static uint32_t bits_needed(uint64_t number)
{
	return number ? 64 - (uint32_t)__builtin_clzll(number) : 0;
}

static gboolean is_unknown(char digit)
{
	return digit != '-' && psim_level_of(digit) == 'x';
}

/* Scopes write a pod's value as a float. */
static gboolean make_whole(struct psim_decimal *decimal)
{
	for (; decimal->digits && decimal->exponent < 0; decimal->exponent++) {
		if (decimal->digits % 10)
			return FALSE;
		decimal->digits /= 10;
	}
	return !decimal->digits ||
	       (decimal->exponent < 19 &&
		!__builtin_mul_overflow(decimal->digits, psim_tens[decimal->exponent],
					&decimal->digits));
}

/* "1e5" is hex: a float has a point, or a sign in its exponent. */
static gboolean is_float(struct psim_cell cell)
{
	for (size_t i = 0; i < cell.length; i++)
		if (!g_ascii_isalnum(cell.text[i]))
			return TRUE;
	return FALSE;
}

static gboolean read_decimal(struct psim_cell cell, uint32_t width, struct psim_cell_word *word)
{
	const char *end = cell.text + cell.length;
	struct psim_decimal decimal;

	if (!psim_cell_decimal(cell, &decimal)) {
		word->bits = (struct psim_bits){ "x", 1 };
		while (cell.text < end && is_unknown(*cell.text))
			cell.text++;
		return cell.text == end;
	}
	if (decimal.unit.length || (decimal.floating && !is_float(cell)))
		return FALSE;
	/* The largest 64-bit numbers have one digit more than is kept. */
	if (!decimal.floating && decimal.exponent == 1) {
		if (__builtin_mul_overflow(decimal.digits, 10, &decimal.digits) ||
		    __builtin_add_overflow(decimal.digits, end[-1] - '0', &decimal.digits))
			return FALSE;
	} else if (!make_whole(&decimal)) {
		return FALSE;
	}
	if (decimal.negative && decimal.digits) {
		if (width < 2 || width > 64 || bits_needed(decimal.digits - 1) >= width)
			return FALSE;
		decimal.digits = -decimal.digits & (UINT64_MAX >> (64 - width));
	}
	word->number = decimal.digits;
	word->width = bits_needed(word->number);
	return TRUE;
}

static void spell_out(struct psim_cell cell, unsigned int digit_bits, GString *scratch,
		      struct psim_cell_word *word)
{
	g_string_truncate(scratch, 0);
	for (size_t i = 0; i < cell.length; i++) {
		const int digit = g_ascii_xdigit_value(cell.text[i]);

		for (unsigned int bit = digit_bits; bit--;)
			g_string_append_c(scratch, digit < 0 ? 'x' : "01"[digit >> bit & 1]);
	}
	word->bits = (struct psim_bits){ scratch->str, scratch->len };
	word->width = (uint32_t)(scratch->len - strcspn(scratch->str, "1"));
}

gboolean psim_cell_word(struct psim_cell cell, enum psim_radix radix, uint32_t width,
			GString *scratch, struct psim_cell_word *word)
{
	const unsigned int digit_bits = psim_radix_types[radix].digit_bits;
	gboolean plain = TRUE;

	cell = unmark(cell, radix);
	*word = (struct psim_cell_word){ .digit_count = (uint32_t)cell.length };
	if (!cell.length)
		return FALSE;
	if (radix == PSIM_RADIX_DECIMAL)
		return read_decimal(cell, width, word);
	for (size_t i = 0; i < cell.length; i++) {
		const int digit = g_ascii_xdigit_value(cell.text[i]);

		if (digit < 0 ? !is_unknown(cell.text[i]) : digit >> digit_bits != 0)
			return FALSE;
		plain = plain && digit >= 0 && !(word->number >> (63 - digit_bits));
		word->number = word->number << digit_bits | (uint64_t)MAX(digit, 0);
	}
	word->width = bits_needed(word->number);
	if (!plain)
		spell_out(cell, digit_bits, scratch, word);
	return TRUE;
}
