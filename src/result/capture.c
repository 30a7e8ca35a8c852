#include "result/capture.h"

void psim_capture_summary_free(struct psim_capture_summary *summary)
{
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		g_free(summary->wires[pin].source);
	g_array_unref(summary->channels);
	g_ptr_array_unref(summary->warnings);
	g_ptr_array_unref(summary->inputs);
	g_free(summary->inferred_map);
	g_free(summary->sha256);
	g_free(summary->path);
	g_free(summary);
}
