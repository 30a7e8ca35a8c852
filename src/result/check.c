#include "result/check.h"

#include <math.h>

struct psim_check_result *psim_check_result_new(void)
{
	static const struct psim_average no_average = { 0, NAN, NAN, NAN, NAN };
	struct psim_check_result *check = g_new0(struct psim_check_result, 1);

	check->shown_frame = -1;
	check->survives_skew_s = NAN;
	check->frames = g_array_new(FALSE, FALSE, sizeof(struct psim_frame_summary));
	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		check->windows[pin] =
			(struct psim_pin_window){ NAN, NAN, { no_average, no_average } };
	return check;
}

void psim_check_result_free(struct psim_check_result *check)
{
	for (size_t view = 0; view < PSIM_VIEW_COUNT; view++)
		psim_image_free(check->views[view]);
	psim_image_free(check->difference);
	g_clear_pointer(&check->pictures, g_hash_table_unref);
	g_array_unref(check->frames);
	g_free(check->held_back);
	g_free(check);
}
