/* Setting a source up, from a timing and from options. */
#include "stimulus/source.h"

/* In clock periods: the generator looks no further ahead than these allow. */
#define LONGEST_DELAY 1.0
#define WIDEST_JITTER 0.2

const char *const psim_enab_style_names[] = { [PSIM_ENAB_PULSED] = "pulse",
					      [PSIM_ENAB_HELD_LOW] = "low",
					      [PSIM_ENAB_EVERY_LINE] = "every-line",
					      NULL };

void psim_source_init(struct psim_source *source, const struct psim_panel *panel,
		      const struct psim_timing *timing)
{
	*source = (struct psim_source){
		.panel = panel,
		.timing = *timing,
		.frames = 1,
		.enab = panel->pins & PSIM_ENAB ? PSIM_ENAB_PULSED : PSIM_ENAB_HELD_LOW,
		.steady_levels = panel->active_low & (PSIM_RL | PSIM_UD),
		.duty_percent = psim_panel_typical(panel, PSIM_ROW_CLOCK_DUTY, 50),
		.seed = 1,
		/* Edges then fall on whole ticks, so that a clock set at a limit is exactly on it.
		 */
		.ticks_per_s = 1000 * timing->clock_hz,
	};
	PSIM_EACH_PIN (pin, PSIM_CONTROLS)
		if (psim_timing_polarity_of(*timing, pin) == PSIM_POLARITY_UNSTATED)
			*psim_timing_polarity(&source->timing, pin) =
				psim_panel_polarity(panel, PSIM_BIT(pin));
	if (timing->drive == PSIM_DRIVE_UNSTATED)
		source->timing.drive = psim_drive_edge_for(panel->latch_edge);
}

struct psim_image *psim_source_picture(const struct psim_source *source, enum psim_pattern pattern)
{
	const uint32_t width = (uint32_t)source->timing.horizontal.active;
	const uint32_t height = (uint32_t)source->timing.vertical.active;

	if (width * height > PSIM_SOURCE_MAX_FRAME_CLOCKS)
		return NULL;
	return psim_pattern_draw(pattern, width, height, (unsigned int)source->panel->colour_bits);
}

static gboolean set_delay(struct psim_source *source, const char *name, const char *value,
			  GError **error)
{
	const double period_s = 1 / source->timing.clock_hz;
	uint32_t pins;
	double delay_s;

	if (!psim_faults_read_pins(source->panel, name, PSIM_DATA | PSIM_CONTROLS, &pins, error) ||
	    !psim_quantity_parse(value, PSIM_TIME, PSIM_UNIT_OPTIONAL, &delay_s, error))
		return FALSE;
	if (fabs(delay_s) > LONGEST_DELAY * period_s)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "give at most one clock, %s, either way",
				      psim_quantity_label(period_s, PSIM_TIME).text);
	for (; pins; pins &= pins - 1)
		source->delays_s[psim_pins_first(pins)] = delay_s;
	return TRUE;
}

static gboolean set_fault(struct psim_source *source, const char *name, const char *value,
			  GError **error)
{
	return psim_faults_add(&source->faults, source->panel, name, value, error);
}

/* These faults are settings of the controller. */
static void misconfigure(struct psim_source *source)
{
	const uint32_t *faults = source->faults.pins;
	const uint32_t inverted =
		faults[PSIM_FAULT_INVERTED_HSYNC] ^ faults[PSIM_FAULT_INVERTED_VSYNC] ^
		faults[PSIM_FAULT_INVERTED_ENAB] ^ faults[PSIM_FAULT_INVERTED_SYNCS];
	enum psim_polarity *polarities[] = { &source->timing.hsync, &source->timing.vsync,
					     &source->timing.enab };

	for (size_t i = 0; i < G_N_ELEMENTS(polarities); i++)
		if (inverted & PSIM_HSYNC << i)
			*polarities[i] = *polarities[i] == PSIM_ACTIVE_LOW ? PSIM_ACTIVE_HIGH
									   : PSIM_ACTIVE_LOW;
	if (faults[PSIM_FAULT_WRONG_CLOCK_EDGE])
		source->timing.drive = source->panel->latch_edge == PSIM_EDGE_RISING
					       ? PSIM_DRIVE_RISING
					       : PSIM_DRIVE_FALLING;
}

static gboolean set_all(struct psim_source *source, const char *option, const GPtrArray *lists,
			gboolean (*set)(struct psim_source *, const char *, const char *,
					GError **),
			GError **error)
{
	g_autoptr(GPtrArray) pairs = psim_option_pairs(lists);

	for (unsigned int i = 0; i < pairs->len; i++) {
		char **pair = pairs->pdata[i];

		if (!set(source, pair[0], pair[1], error)) {
			psim_error_prefix(error, "--%s %s: ", option, pair[0]);
			return FALSE;
		}
	}
	return TRUE;
}

gboolean psim_source_configure(struct psim_source *source, const struct psim_options *options,
			       GError **error)
{
	const double widest_s = WIDEST_JITTER / source->timing.clock_hz;

	source->seed = options->seed >= 0 ? (uint32_t)options->seed : source->seed;
	source->enab = options->enab >= 0 ? (enum psim_enab_style)options->enab : source->enab;
	source->duty_percent =
		isnan(options->duty_percent) ? source->duty_percent : options->duty_percent;
	source->jitter_s = fmax(options->jitter_s, 0);
	if (options->vsync_delay_clocks >= 0)
		source->vsync_delay_clocks = options->vsync_delay_clocks;
	if (source->vsync_delay_clocks >= psim_axis_total(&source->timing.horizontal))
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "--vsync-delay: give less than a line");
	if (source->jitter_s > widest_s)
		return PSIM_FAIL_WITH(error, PSIM_ERROR_USAGE,
				      "--jitter: give at most %s, a fifth of a clock",
				      psim_quantity_label(widest_s, PSIM_TIME).text);
	if (!set_all(source, "delay", options->delays, set_delay, error) ||
	    !set_all(source, "fault", options->faults, set_fault, error))
		return FALSE;
	source->frames =
		options->frames > 0 ? options->frames : MAX(source->frames, source->faults.frames);
	misconfigure(source);
	return TRUE;
}

double psim_source_sufficient_rate(const struct psim_source *source)
{
	const struct psim_limit *limits = source->panel->limits;
	const struct psim_limit *duty = &limits[PSIM_ROW_CLOCK_DUTY];
	const double clock_hz = source->timing.clock_hz;
	const double duty_room = fmin(source->duty_percent - duty->min.constant,
				      duty->max.constant - source->duty_percent);
	const double phase_ns =
		1e9 / clock_hz * fmin(source->duty_percent, 100 - source->duty_percent) / 100;
	double rate_hz = fmax(8 * clock_hz, 2 / psim_panel_shortest_phase_s(source->panel));

	if (duty_room > 0)
		rate_hz = fmax(rate_hz, clock_hz * 98 / duty_room);
	PSIM_EACH_ROW (row, psim_rows_with(PSIM_SETUP_OR_HOLD))
		if (phase_ns > limits[row].min.constant)
			rate_hz = fmax(rate_hz, 2e9 / (phase_ns - limits[row].min.constant));
	return psim_sample_rate_round_up(fmin(rate_hz, 64 * clock_hz));
}
