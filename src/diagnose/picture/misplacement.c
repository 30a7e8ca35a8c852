#include "diagnose/picture/picture.h"

#include "base/text.h"
#include "diagnose/finding.h"

#define MATCH PSIM_ROW_BIT(PICTURE_MATCH)
#define TOP_BITS 0x808080U

/* Whether the syncs place the picture along that axis, rather than ENAB. */
static gboolean is_fixed(const struct psim_result *result, struct psim_placing placing,
			 gboolean horizontal)
{
	return placing.mode != PSIM_MODE_WITH_ENAB ||
	       (!horizontal && result->panel->rows_are_fixed);
}

static double sync_of(const struct psim_result *result, gboolean horizontal)
{
	return horizontal ? result->mode.horizontal.sync : result->mode.vertical.sync;
}

static enum psim_finding_id inversion_of(gboolean horizontal)
{
	return horizontal ? PSIM_FINDING_INVERTED_HSYNC : PSIM_FINDING_INVERTED_VSYNC;
}

/* With ENAB pulses the timing rows show it, and it has been said. */
static void add_porch(struct psim_result *result, gboolean horizontal, const char *sign)
{
	const double sync = sync_of(result, horizontal);

	if (!horizontal &&
	    psim_result_rows_with(result, PSIM_FAIL) & PSIM_ROW_BIT(DISPLAY_FIRST_LINE))
		return;
	psim_finding_add(
		result, PSIM_FINDING_PORCH_INCLUDES_SYNC, MATCH,
		psim_text_printf(
			"The picture %s just the width of %s, %s: the back porch seems to include the sync, which the controller adds again.",
			sign, horizontal ? "HSYNC" : "VSYNC",
			psim_quantity_label(sync, horizontal ? PSIM_CLOCKS : PSIM_LINES).text),
		psim_text_printf("Take %.0f off %s.", sync,
				 psim_findings_setting(result, horizontal ? PSIM_SETTING_HBACK
									  : PSIM_SETTING_VBACK)));
}

/* How many pixels of a column, or of a row, have any of @bits. */
static uint32_t count_lit(const struct psim_image *image, gboolean column, uint32_t place,
			  uint32_t bits)
{
	uint32_t count = 0;

	for (uint32_t i = 0; i < (column ? image->height : image->width); i++)
		count += (psim_pixel_bits(
				  PSIM_PIXEL(image, column ? place : i, column ? i : place)) &
			  bits) != 0;
	return count;
}

/* The margin must end in a sharp edge and have no twin, since ramps and frames are black too. */
static gboolean has_margin(const struct psim_image *image, gboolean horizontal, gboolean mirrored,
			   uint32_t size)
{
	const uint32_t last = (horizontal ? image->width : image->height) - 1;
	const uint32_t half = (horizontal ? image->height : image->width) / 2;

	if (size > last / 3)
		return FALSE;
	for (uint32_t i = 0; i < size; i++)
		if (count_lit(image, horizontal, mirrored ? last - i : i, PSIM_DATA))
			return FALSE;

	const uint32_t edge = mirrored ? last - size : size;

	return count_lit(image, horizontal, edge, PSIM_DATA) > half &&
	       count_lit(image, horizontal, edge, TOP_BITS) > half / 4 &&
	       count_lit(image, horizontal, mirrored ? 0 : last, PSIM_DATA) > half;
}

void psim_misplacement_find_margins(struct psim_result *result, struct psim_placing placing,
				    const struct psim_image *image)
{
	for (int horizontal = TRUE; horizontal >= FALSE; horizontal--) {
		const double sync = sync_of(result, horizontal);
		const gboolean mirrored =
			(placing.mirroring & (horizontal ? PSIM_RL : PSIM_UD)) != 0;

		if (is_fixed(result, placing, horizontal) && sync >= 1 &&
		    sync <= PSIM_PANEL_MAX_SIDE &&
		    !psim_finding_is_made(result, inversion_of(horizontal)) &&
		    has_margin(image, horizontal, mirrored, (uint32_t)sync))
			add_porch(result, horizontal, "starts after a blank margin of");
	}
}

/* Adds the remedy for one axis. Returns what is left of @shift once an inverted sync is blamed. */
static int32_t explain_axis(struct psim_result *result, struct psim_placing placing,
			    gboolean horizontal, int32_t shift, GString *remedy)
{
	const int32_t late = placing.mirroring & (horizontal ? PSIM_RL : PSIM_UD) ? -shift : shift;
	const enum psim_setting back = horizontal ? PSIM_SETTING_HBACK : PSIM_SETTING_VBACK;
	const enum psim_setting front = horizontal ? PSIM_SETTING_HFRONT : PSIM_SETTING_VFRONT;

	if (!shift || !is_fixed(result, placing, horizontal))
		return shift;
	if (ABS(late) == sync_of(result, horizontal) &&
	    psim_finding_blame(result, inversion_of(horizontal), MATCH))
		return 0;
	/* An inverted HSYNC also moves VSYNC's start into the line next door. */
	if (!horizontal && ABS(late) == 1 && psim_finding_blame(result, inversion_of(TRUE), MATCH))
		return 0;
	if (late == sync_of(result, horizontal))
		add_porch(result, horizontal, "starts late by");
	psim_text_append(remedy, " Move %d from %s to %s.", ABS(late),
			 psim_findings_setting(result, late > 0 ? back : front),
			 psim_findings_setting(result, late > 0 ? front : back));
	return shift;
}

static void explain_shift(struct psim_result *result, struct psim_placing placing,
			  struct psim_movement shift)
{
	const gboolean fixed_rows = is_fixed(result, placing, FALSE);
	g_autoptr(GString) remedy = g_string_new(NULL);

	/* An ENAB that changes at the latching edge may be latched a clock off. */
	if (ABS(shift.x) == 1 && !shift.y &&
	    psim_rows_fail(result, PSIM_ROW_BIT(ENAB_SETUP) | PSIM_ROW_BIT(ENAB_HOLD)) &&
	    (psim_finding_blame(result, PSIM_FINDING_LATE_PIN, MATCH) ||
	     psim_finding_blame(result, PSIM_FINDING_SIGNAL_GLITCH, MATCH)))
		return;
	shift.x = explain_axis(result, placing, TRUE, shift.x, remedy);
	shift.y = explain_axis(result, placing, FALSE, shift.y, remedy);
	if ((shift.x && !is_fixed(result, placing, TRUE)) || (shift.y && !fixed_rows))
		g_string_append(
			remedy,
			" The pixels are out of step with ENAB: give both the same pipeline delay, and check the frame buffer's start address.");

	g_autofree char *text = psim_shift_text(shift);

	if (remedy->len)
		psim_finding_add(
			result, PSIM_FINDING_PICTURE_OFFSET,
			MATCH | (shift.y && fixed_rows ? PSIM_ROW_BIT(DISPLAY_FIRST_LINE) : 0),
			psim_text_printf("The picture lies %s of its place.", text),
			g_strdup(remedy->str + 1));
}

static void explain_mirror(struct psim_result *result, struct psim_placing placing,
			   enum psim_pin pin)
{
	const char *way = pin == PSIM_PIN_RL ? "left to right" : "top to bottom";
	const char *name = psim_pin_name(pin);
	const gboolean normal_high = (result->panel->active_low & PSIM_BIT(pin)) != 0;

	if (placing.mirroring & PSIM_BIT(pin))
		psim_finding_add(result, PSIM_FINDING_MIRRORED, MATCH,
				 psim_text_printf("The picture is mirrored %s, because %s is %s.",
						  way, name, normal_high ? "low" : "high"),
				 psim_text_printf("Tie %s %s, its normal level on this panel.",
						  name, normal_high ? "high" : "low"));
	else
		psim_finding_add(
			result, PSIM_FINDING_MIRRORED, MATCH,
			psim_text_printf("The source sends the picture mirrored %s.", way),
			result->panel->pins & PSIM_BIT(pin)
				? psim_text_printf(
					  "Turn the source's flip off, or tie %s %s to undo it. If it is wired so already, give --tie %s=%d.",
					  name, normal_high ? "low" : "high", name, !normal_high)
				: g_strdup("Turn the source's flip off."));
}

void psim_misplacement_explain(struct psim_result *result, struct psim_placing placing,
			       struct psim_movement movement)
{
	if (movement.kind == PSIM_SHIFTED)
		explain_shift(result, placing, movement);
	if (movement.kind == PSIM_MIRRORED && movement.x)
		explain_mirror(result, placing, PSIM_PIN_RL);
	if (movement.kind == PSIM_MIRRORED && movement.y)
		explain_mirror(result, placing, PSIM_PIN_UD);
	if (movement.kind == PSIM_SHEARED)
		psim_finding_add(
			result, PSIM_FINDING_SHEARED, MATCH,
			psim_text_printf("Each line lies %s further %s than the one above it.",
					 psim_quantity_label(ABS(movement.x), PSIM_PIXELS).text,
					 movement.x > 0 ? "left" : "right"),
			psim_text_printf(
				"The controller's line stride is %s %s than the frame buffer's: make its pitch and the buffer's agree.",
				psim_quantity_label(ABS(movement.x), PSIM_PIXELS).text,
				movement.x > 0 ? "longer" : "shorter"));
}
