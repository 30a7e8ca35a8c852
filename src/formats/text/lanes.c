#include "formats/text/lanes.h"

void psim_route_add(struct psim_route **route, uint32_t bit, uint32_t lane)
{
	if (!*route)
		*route = g_new0(struct psim_route, 1);

	struct psim_route *to = *route;
	const uint32_t rotation = (lane - bit) & 63;
	uint32_t run = 0;

	to->lanes |= PSIM_BIT(lane);
	to->bits[lane] = bit;
	if (bit >= 64)
		return;
	while (run < to->run_count && to->runs[run].rotation != rotation)
		run++;
	to->run_count = MAX(to->run_count, run + 1);
	to->runs[run].rotation = rotation;
	to->runs[run].lanes |= PSIM_BIT(lane);
}

char psim_level_of(char letter)
{
	switch (g_ascii_tolower(letter)) {
	case '0':
	case 'l':
		return '0';
	case '1':
	case 'h':
		return '1';
	case 'x':
	case 'z':
	case 'u':
	case 'w':
	case '-':
		return 'x';
	default:
		return 0;
	}
}

static char level_at(struct psim_bits bits, size_t bit)
{
	if (bit < bits.length)
		return psim_level_of(bits.text[bits.length - 1 - bit]);
	return psim_level_of(bits.text[0]) == 'x' ? 'x' : '0';
}

struct psim_lanes psim_route_bits(const struct psim_route *route, struct psim_bits bits)
{
	struct psim_lanes levels = { 0 };

	for (uint32_t rest = route->lanes; rest; rest &= rest - 1) {
		const enum psim_pin lane = psim_pins_first(rest);
		const char level = level_at(bits, route->bits[lane]);

		levels.high |= level == '1' ? PSIM_BIT(lane) : 0;
		levels.unknown |= level == 'x' ? PSIM_BIT(lane) : 0;
	}
	return levels;
}

uint64_t psim_bits_digest(struct psim_bits bits)
{
	const char fill = level_at(bits, bits.length);
	uint64_t number = 0;
	uint64_t hash = fill == 'x';
	gboolean plain = fill == '0';
	size_t length = bits.length;

	while (length && level_at(bits, length - 1) == fill)
		length--;
	if (!length && fill == 'x')
		return PSIM_NO_VALUE;
	for (size_t bit = 0; bit < length; bit++) {
		const char level = level_at(bits, bit);

		plain = plain && level != 'x' && bit < 63;
		number |= (uint64_t)(level == '1') << (bit & 63);
		hash = (hash ^ hash >> 29 ^ (uint8_t)level) * UINT64_C(0x9e3779b97f4a7c15);
	}
	return plain ? number : hash;
}
