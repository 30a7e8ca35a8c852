/* The wires of a value change dump, by identifier code. */
#include "formats/vcd/vcd.h"

#include <math.h>
#include <string.h>

/* With a secret seed, no file can be made whose codes collide. */
static unsigned int hash_code(const void *code)
{
	static gsize seed;

	if (g_once_init_enter(&seed))
		g_once_init_leave(&seed, g_random_int() | 1u);

	uint64_t hash = seed;

	for (const char *at = code; !psim_vcd_is_blank(*at); at++)
		hash = (hash ^ hash >> 32 ^ (uint8_t)*at) * UINT64_C(0x9e3779b97f4a7c15);
	return (unsigned int)(hash >> 32);
}

static gboolean codes_equal(const void *one, const void *other)
{
	const size_t length = psim_vcd_word_length(one);

	return length == psim_vcd_word_length(other) && memcmp(one, other, length) == 0;
}

struct psim_vcd_wire *psim_vcd_find(const struct psim_vcd *vcd, const char *code)
{
	const char *at = code;
	const uint32_t place = psim_vcd_short_code(&at);
	const uint32_t index = place ? vcd->short_codes[place]
				     : GPOINTER_TO_UINT(g_hash_table_lookup(vcd->long_codes, code));

	return index ? &g_array_index(vcd->wires, struct psim_vcd_wire, index) : NULL;
}

static void add_wire(struct psim_vcd *vcd)
{
	const struct psim_vcd_wire wire = { .kind = PSIM_VCD_SKIPPED,
					    .value = PSIM_NO_VALUE,
					    .counted_value = PSIM_NO_VALUE,
					    .volts = NAN };

	g_array_append_val(vcd->wires, wire);
}

struct psim_vcd_wire *psim_vcd_declare(struct psim_vcd *vcd, const char *code)
{
	struct psim_vcd_wire *wire = psim_vcd_find(vcd, code);
	const size_t length = psim_vcd_word_length(code);
	const char *at = code;
	const uint32_t place = psim_vcd_short_code(&at);

	if (wire)
		return wire;
	if (place)
		vcd->short_codes[place] = vcd->wires->len;
	else
		g_hash_table_insert(vcd->long_codes, g_strndup(code, length),
				    GUINT_TO_POINTER(vcd->wires->len));
	vcd->longest_code = MAX(vcd->longest_code, length);
	add_wire(vcd);
	return psim_vcd_find(vcd, code);
}

static void wire_clear(void *wire)
{
	g_free(((struct psim_vcd_wire *)wire)->route);
}

void psim_vcd_wires_init(struct psim_vcd *vcd)
{
	vcd->wires = g_array_new(FALSE, FALSE, sizeof(struct psim_vcd_wire));
	vcd->short_codes = g_new0(uint32_t, PSIM_VCD_SHORT_CODES);
	vcd->long_codes = g_hash_table_new_full(hash_code, codes_equal, g_free, NULL);
	g_array_set_clear_func(vcd->wires, wire_clear);
	add_wire(vcd);
}

void psim_vcd_wires_clear(struct psim_vcd *vcd)
{
	g_array_unref(vcd->wires);
	g_free(vcd->short_codes);
	g_hash_table_unref(vcd->long_codes);
}
