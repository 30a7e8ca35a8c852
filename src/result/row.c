#include "result/row.h"

struct psim_row psim_row_empty(enum psim_row_id id)
{
	return (struct psim_row){ .id = id,
				  .min = NAN,
				  .max = NAN,
				  .uncertainty = NAN,
				  .pass_slack_s = INFINITY,
				  .needed_rate_hz = NAN };
}

void psim_trace_free(struct psim_trace *trace)
{
	if (!trace)
		return;
	g_clear_pointer(&trace->edges, g_array_unref);
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		g_clear_pointer(&trace->curves[pin], g_array_unref);
	g_free(trace);
}
