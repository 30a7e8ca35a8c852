/*
 * Only the plan says which pin a channel was on. A file that is named twice, or probes that were
 * not moved, would prove the first pins again under the names of others.
 */
#include "check/signoff/signoff.h"

#include "base/colour.h"
#include "base/text.h"

/* One bit of every pixel of a frame. */
struct plane {
	const struct psim_image *image;
	uint32_t bit;
};

static struct plane plane_in(const struct psim_image *image, const struct psim_panel *panel,
			     enum psim_pin pin)
{
	return (struct plane){ image, PSIM_BIT(pin)
					      << (PSIM_MAX_COLOUR_BITS - panel->colour_bits) };
}

static struct plane plane_of(const struct psim_result *part, enum psim_pin pin)
{
	return plane_in(part->check->views[PSIM_VIEW_DATA], part->panel, pin);
}

static gboolean are_equal(struct plane one, struct plane other)
{
	for (size_t i = 0; i < (size_t)one.image->width * one.image->height; i++) {
		const struct psim_pixel own = one.image->pixels[i];
		const struct psim_pixel twin = other.image->pixels[i];

		if (own.alpha && twin.alpha &&
		    !(psim_pixel_bits(own) & one.bit) != !(psim_pixel_bits(twin) & other.bit))
			return FALSE;
	}
	return TRUE;
}

static uint32_t moving_colours(const struct psim_result *part)
{
	return (uint32_t)part->bus.probed & psim_moving_pins(part->activity) & PSIM_DATA;
}

/* The other pin for which @earlier takes the channel that @later takes for @pin, if there is one.
 */
static enum psim_pin former_pin(const struct psim_result *earlier, const struct psim_result *later,
				enum psim_pin pin)
{
	PSIM_EACH_PIN (each, earlier->bus.probed & ~PSIM_SET(pin) & (PSIM_DATA | PSIM_TIMING_PINS))
		if (g_strcmp0(earlier->capture->wires[each].source,
			      later->capture->wires[pin].source) == 0)
			return each;
	return PSIM_PIN_NONE;
}

static gboolean is_same_file(const struct psim_result *earlier, const struct psim_result *later)
{
	if (!later->capture->sha256 ||
	    g_strcmp0(earlier->capture->sha256, later->capture->sha256) != 0 ||
	    earlier->capture->end_tick <= later->capture->first_tick ||
	    later->capture->end_tick <= earlier->capture->first_tick)
		return FALSE;
	PSIM_EACH_PIN (pin, later->bus.probed & PSIM_DATA)
		if (former_pin(earlier, later, pin) != PSIM_PIN_NONE)
			return TRUE;
	return FALSE;
}

/* As in bars or a grey ramp, where many pins are alike. */
static gboolean has_twin_planes(const struct psim_result *part)
{
	PSIM_EACH_PIN (pin, moving_colours(part))
		PSIM_EACH_PIN (other, moving_colours(part) & (PSIM_BIT(pin) - 1))
			if (are_equal(plane_of(part, pin), plane_of(part, other)))
				return TRUE;
	return FALSE;
}

enum probes {
	MOVED,
	MAY_HAVE_MOVED, /* The picture cannot tell the pins apart. */
	NOT_MOVED,
};

/* @later_is_right is set if the probes stood as @later names them, so that @earlier is the odd one.
 */
static enum probes compare_planes(const struct psim_result *earlier,
				  const struct psim_result *later,
				  const struct psim_image *expected, gboolean *later_is_right)
{
	gboolean any = FALSE;
	gboolean picture_explains = TRUE;

	*later_is_right = expected != NULL;
	if (!earlier->check->frame_count || !later->check->frame_count)
		return MOVED;
	PSIM_EACH_PIN (pin, moving_colours(later)) {
		const enum psim_pin former = former_pin(earlier, later, pin);

		if (former == PSIM_PIN_NONE || !(PSIM_SET(former) & PSIM_DATA))
			continue;
		if (!are_equal(plane_of(earlier, former), plane_of(later, pin)))
			return MOVED;
		any = TRUE;
		if (expected) {
			const struct plane sent = plane_in(expected, later->panel, pin);

			picture_explains &=
				are_equal(sent, plane_in(expected, later->panel, former));
			*later_is_right &= are_equal(sent, plane_of(later, pin));
		} else {
			picture_explains &=
				pin / PSIM_MAX_COLOUR_BITS == former / PSIM_MAX_COLOUR_BITS ||
				pin % PSIM_MAX_COLOUR_BITS == former % PSIM_MAX_COLOUR_BITS;
		}
	}
	if (!any)
		return MOVED;
	return picture_explains && (expected || has_twin_planes(later)) ? MAY_HAVE_MOVED
									: NOT_MOVED;
}

static void drop(struct psim_hookup *hookup, char *flaw)
{
	g_clear_pointer(&hookup->result, psim_result_free);
	hookup->flaw = flaw;
}

static void compare(struct psim_result *result, struct psim_hookup *earlier,
		    struct psim_hookup *later, const struct psim_image *expected)
{
	gboolean later_is_right;
	const enum probes probes =
		compare_planes(earlier->result, later->result, expected, &later_is_right);
	struct psim_hookup *odd = later_is_right && probes == NOT_MOVED ? earlier : later;
	const struct psim_hookup *sound = odd == later ? earlier : later;

	if (is_same_file(earlier->result, later->result))
		drop(odd, psim_text_printf("Its file is the same as that of %s, byte for byte.",
					   sound->name));
	else if (probes == NOT_MOVED)
		drop(odd,
		     psim_text_printf(
			     "Each of its colour channels shows what it did in %s, so the probes seem not to have been moved. If they were, show a picture that tells the pins apart.",
			     sound->name));
	else if (probes == MAY_HAVE_MOVED)
		psim_text_add(
			result->assumptions,
			"The probes were moved between hook-ups. This picture cannot show that, since it drives several pins alike.");
}

void psim_signoff_drop_repeats(struct psim_result *result, const struct psim_image *expected)
{
	for (unsigned int i = 1; i < result->signoff->hookups->len; i++)
		for (unsigned int before = 0; before < i; before++)
			if (psim_hookup_at(result, i)->result &&
			    psim_hookup_at(result, before)->result)
				compare(result, psim_hookup_at(result, before),
					psim_hookup_at(result, i), expected);
}
