/* The panel's pins. A logic pin's number is its bit in a word of levels. */
#ifndef PSIM_BASE_PIN_H
#define PSIM_BASE_PIN_H

#include "base/base.h"

#define PSIM_COLOURS 3
#define PSIM_MAX_COLOUR_BITS 8

enum psim_pin {
	PSIM_PIN_NONE = -1,
	PSIM_PIN_R0 = 0,
	PSIM_PIN_G0 = 8,
	PSIM_PIN_B0 = 16,
	PSIM_PIN_CK = 24,
	PSIM_PIN_HSYNC,
	PSIM_PIN_VSYNC,
	PSIM_PIN_ENAB,
	PSIM_PIN_RL,
	PSIM_PIN_UD,
	PSIM_PIN_BLEN,
	PSIM_PIN_VDD,
	PSIM_PIN_VINB,
	PSIM_PIN_VBRT,
	PSIM_PIN_COUNT,
};

/* The pins before VDD have a logic level. */
#define PSIM_LOGIC_PINS PSIM_PIN_VDD

/* In a 32-bit word of levels: PSIM_BIT(PSIM_PIN_CK). In a 64-bit set of any pins: PSIM_SET(). */
#define PSIM_BIT(pin) (UINT32_C(1) << (pin))
#define PSIM_SET(pin) (UINT64_C(1) << (pin))

#define PSIM_CK PSIM_BIT(PSIM_PIN_CK)
#define PSIM_HSYNC PSIM_BIT(PSIM_PIN_HSYNC)
#define PSIM_VSYNC PSIM_BIT(PSIM_PIN_VSYNC)
#define PSIM_ENAB PSIM_BIT(PSIM_PIN_ENAB)
#define PSIM_RL PSIM_BIT(PSIM_PIN_RL)
#define PSIM_UD PSIM_BIT(PSIM_PIN_UD)
#define PSIM_BLEN PSIM_BIT(PSIM_PIN_BLEN)
#define PSIM_SYNCS (PSIM_HSYNC | PSIM_VSYNC)
#define PSIM_CONTROLS (PSIM_SYNCS | PSIM_ENAB)
#define PSIM_TIMING_PINS (PSIM_CK | PSIM_CONTROLS)
#define PSIM_DATA UINT32_C(0xffffff)
#define PSIM_LOGIC (PSIM_BIT(PSIM_LOGIC_PINS) - 1)

enum psim_clock_edge {
	PSIM_EDGE_FALLING,
	PSIM_EDGE_RISING,
};

/* "falling", "rising", NULL. */
extern const char *const psim_clock_edge_names[];

static inline enum psim_pin psim_pin_colour(unsigned int colour, unsigned int bit)
{
	return (enum psim_pin)(colour * PSIM_MAX_COLOUR_BITS + bit);
}

/* The lowest pin of a set that is not empty. */
static inline enum psim_pin psim_pins_first(uint64_t pins)
{
	return (enum psim_pin)__builtin_ctzll(pins);
}

/* The compiler's own is a call, on processors that may lack the instruction. */
static inline unsigned int psim_pins_count(uint32_t pins)
{
	const uint32_t pairs = pins - (pins >> 1 & 0x55555555);
	const uint32_t nibbles = (pairs & 0x33333333) + (pairs >> 2 & 0x33333333);

	return ((nibbles + (nibbles >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

/* Each pin of a set in turn, lowest first. */
#define PSIM_EACH_PIN(pin, set) \
	for (enum psim_pin pin = 0; ((pin) = psim_pins_next(set, pin)) != PSIM_PIN_NONE; (pin)++)

/* The lowest pin of @pins from @from up, or PSIM_PIN_NONE. */
static inline enum psim_pin psim_pins_next(uint64_t pins, enum psim_pin from)
{
	return pins >> from ? from + psim_pins_first(pins >> from) : PSIM_PIN_NONE;
}

/* Arrays of the control pins hold HSYNC, VSYNC and ENAB, in that order. */
enum {
	PSIM_CONTROL_COUNT = 3
};

_Static_assert(PSIM_VSYNC == PSIM_HSYNC << 1 && PSIM_ENAB == PSIM_HSYNC << 2,
	       "the controls are neighbours");

static inline enum psim_pin psim_control_pin(size_t index)
{
	return (enum psim_pin)(PSIM_PIN_HSYNC + index);
}

/* The data pins of a panel with @bits bits a colour. */
static inline uint32_t psim_pins_data(unsigned int bits)
{
	return (PSIM_BIT(bits) - 1) * 0x010101;
}

const char *psim_pin_name(enum psim_pin pin);
/* By datasheet name in any case; "RL" and "UD" need no slash. Else PSIM_PIN_NONE. */
enum psim_pin psim_pin_find(const char *name);
/* "CK, HSYNC, R0-R5, G3". The caller frees it. */
char *psim_pins_text(uint64_t pins);

/* The low pins of a panel with @bits to a colour that a source of these widths leaves over. */
static inline uint32_t psim_pins_below(int red, int green, int blue, int bits)
{
	const int widths[PSIM_COLOURS] = { red, green, blue };
	uint32_t pins = 0;

	for (int colour = 0; colour < PSIM_COLOURS; colour++)
		pins |= ((1U << MAX(bits - widths[colour], 0)) - 1) << 8 * colour;
	return pins;
}

/* Pins in the order in which they are probed and listed: CK and the controls, the colours, the
 * rest. */
static inline enum psim_pin psim_pin_listed(int place)
{
	return (enum psim_pin)(place <= PSIM_PIN_ENAB ? (place + PSIM_PIN_CK) % (PSIM_PIN_ENAB + 1)
						      : place);
}

#endif
