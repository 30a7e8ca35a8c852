/* The DPI side of panelsim_monitor.sv. Simulators may compile it as C or as C++. */
#include <panelsim.h>

#include <inttypes.h>
#include <stdio.h>

#define PICOSECONDS UINT64_C(1000000000000)

struct monitor {
	struct psim_bench *bench;
	char *frames;
	char *report;
	GHashTable *counts; /* Of each row's violations. */
	unsigned int shown;
	gboolean troubled; /* An output could not be written. */
};

G_BEGIN_DECLS
void *panelsim_monitor_start(const char *name, int bits, const char *settings, const char *frames,
			     const char *report, int scan, int backlight, int shown);
void panelsim_monitor_set(void *data, long long time_ps, int levels, int unknown);
int panelsim_monitor_finish(void *data);
G_END_DECLS

static void on_violation(const struct psim_reading *reading, void *data)
{
	struct monitor *monitor = (struct monitor *)data;
	const unsigned int count =
		GPOINTER_TO_UINT(g_hash_table_lookup(monitor->counts, reading->row));
	const gboolean low = reading->value < reading->min;

	if (count > monitor->shown)
		return;
	g_hash_table_insert(monitor->counts, (void *)reading->row, GUINT_TO_POINTER(count + 1));
	if (count == monitor->shown)
		printf("panelsim: %s: further violations are only counted\n", reading->row);
	else
		printf("panelsim: %s fails at %.6f ms%s%s: %g %s, against %s %g\n", reading->row,
		       1e3 * reading->time_s, reading->pin ? " on " : "",
		       reading->pin ? reading->pin : "", reading->value, reading->unit,
		       low ? "at least" : "at most", low ? reading->min : reading->max);
	fflush(stdout);
}

static void on_frame(const struct psim_frame_info *frame, void *data)
{
	struct monitor *monitor = (struct monitor *)data;
	g_autofree char *path =
		g_strdup_printf("%s-%04" PRId64 ".png", monitor->frames, frame->index);
	g_autoptr(GError) error = NULL;

	if (frame->complete && !psim_frame_write(frame, path, &error)) {
		printf("panelsim: %s\n", error->message);
		monitor->troubled = TRUE;
	}
}

static gboolean set_options(struct psim_options *options, const char *settings, GError **error)
{
	g_auto(GStrv) words = g_strsplit(settings, " ", -1);

	for (char **word = words; *word; word++) {
		g_auto(GStrv) pair = g_strsplit(*word, "=", 2);

		if (**word && !psim_options_set(options, pair[0], pair[1], error))
			return FALSE;
	}
	return TRUE;
}

static struct psim_bench *start_bench(struct monitor *monitor, const struct psim_panel *panel,
				      int bits, const char *settings, GError **error)
{
	struct psim_options *options = psim_options_new();
	struct psim_bench *bench = NULL;
	int32_t own_bits;

	psim_panel_size(panel, NULL, NULL, &own_bits);
	psim_options_on_violation(options, on_violation, monitor);
	if (*monitor->frames)
		psim_options_on_frame(options, on_frame, monitor);
	if (*monitor->report)
		psim_options_set(options, "details", NULL, NULL);
	if (bits != own_bits)
		g_set_error(error, PSIM_ERROR, PSIM_ERROR_USAGE,
			    "BITS is %d, and the panel has %d to a colour; set it so", bits,
			    own_bits);
	else if (set_options(options, settings, error))
		bench = psim_bench_new(panel, PICOSECONDS, options, error);
	psim_options_free(options);
	return bench;
}

static void monitor_free(struct monitor *monitor)
{
	g_hash_table_unref(monitor->counts);
	g_free(monitor->frames);
	g_free(monitor->report);
	g_free(monitor);
}

void *panelsim_monitor_start(const char *name, int bits, const char *settings, const char *frames,
			     const char *report, int scan, int backlight, int shown)
{
	g_autoptr(GError) error = NULL;
	struct psim_panel *panel = psim_panel_load(name, &error);
	struct monitor *monitor = g_new0(struct monitor, 1);

	monitor->frames = g_strdup(frames);
	monitor->report = g_strdup(report);
	monitor->counts = g_hash_table_new(g_str_hash, g_str_equal);
	monitor->shown = (unsigned int)MAX(shown, 0);
	monitor->bench = panel ? start_bench(monitor, panel, bits, settings, &error) : NULL;
	psim_panel_free(panel);
	if (!monitor->bench) {
		printf("panelsim: %s\n", error->message);
		monitor_free(monitor);
		return NULL;
	}
	psim_bench_connect(monitor->bench, (scan ? PSIM_INPUT_RL | PSIM_INPUT_UD : 0U) |
						   (backlight ? PSIM_INPUT_BLEN : 0U));
	return monitor;
}

void panelsim_monitor_set(void *data, long long time_ps, int levels, int unknown)
{
	if (data)
		psim_bench_set(((struct monitor *)data)->bench, time_ps, (uint32_t)levels,
			       (uint32_t)unknown, NULL);
}

/* 0 for a pass. */
int panelsim_monitor_finish(void *data)
{
	struct monitor *monitor = (struct monitor *)data;
	g_autoptr(GError) error = NULL;

	if (!monitor)
		return 1;

	struct psim_result *result = psim_bench_finish(monitor->bench);

	fflush(stdout);
	if (!psim_result_write(result, PSIM_OUTPUT_TEXT, "-", &error) ||
	    (*monitor->report &&
	     !psim_result_write(result, PSIM_OUTPUT_HTML, monitor->report, &error)))
		printf("panelsim: %s\n", error->message);

	const gboolean passed =
		psim_result_verdict(result) == PSIM_PASS && !error && !monitor->troubled;

	psim_result_free(result);
	monitor_free(monitor);
	return !passed;
}
