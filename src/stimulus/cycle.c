#include "stimulus/cycle.h"

#define SPIKE_EVERY_LINES 16
#define PAUSE_LINES 3
/* Before a change of mode, the clock's period and the line are each longer by this much. */
#define EARLY_MODE 1.25
#define NARROW_VSYNC_CLOCKS 20
/* A wandering clock's period swings by this share either way, once in so many lines. */
#define WANDER 0.03
#define WANDER_LINES 20
#define STRETCH_EVERY_LINES 7
#define STRETCH_CLOCKS 9

/* From the middle of the picture. */
static int32_t past_middle(const struct psim_axis *axis, int32_t place)
{
	return place - (axis->sync + axis->back + axis->active / 2);
}

static uint32_t pixel_levels(const struct psim_source *source, int32_t x, int32_t y)
{
	static const uint8_t widths_565[] = { 5, 6, 5 };
	const uint32_t *faults = source->faults.pins;
	const int32_t width = source->timing.horizontal.active;
	const int32_t height = source->timing.vertical.active;
	const int bits = source->panel->colour_bits;
	/* Each line of a band runs dry at a pixel of its own. */
	const int32_t last = faults[PSIM_FAULT_UNDERRUN] && y >= height / 8 && y < height / 4
				     ? width / 4 + y * 37 % MAX(width / 4, 1)
				     : x;
	const struct psim_pixel pixel = PSIM_PIXEL(source->image, MIN(x, last), y);
	uint32_t levels = 0;

	for (int colour = 0; colour < PSIM_COLOURS; colour++) {
		const int lost =
			faults[PSIM_FAULT_RGB565] ? PSIM_MAX_COLOUR_BITS - widths_565[colour] : 0;
		const int kept = pixel.rgb[colour] >> lost << lost;
		const int level = (kept | kept >> (PSIM_MAX_COLOUR_BITS - lost)) >>
				  (PSIM_MAX_COLOUR_BITS - bits);

		levels |= (uint32_t)MIN(level + (faults[PSIM_FAULT_DITHER] && (x + y) % 2),
					(1 << bits) - 1)
			  << 8 * colour;
	}
	return levels;
}

static gboolean is_in_vsync(const struct psim_source *source, int32_t line, int32_t clock)
{
	const int32_t since = clock - source->vsync_delay_clocks;

	if (source->faults.pins[PSIM_FAULT_NARROW_VSYNC])
		return line == 0 && since >= 0 && since < NARROW_VSYNC_CLOCKS;
	return line - (since < 0) >= 0 && line - (since < 0) < source->timing.vertical.sync;
}

static uint32_t ideal_levels(const struct psim_source *source, int32_t line, int32_t clock,
			     gboolean blank)
{
	const struct psim_axis *across = &source->timing.horizontal;
	const struct psim_axis *down = &source->timing.vertical;
	const int32_t x = clock - across->sync - across->back;
	const int32_t y = line - down->sync - down->back;
	const gboolean in_columns = x >= 0 && x < across->active;
	const gboolean shown = in_columns && y >= 0 && y < down->active && !blank;
	uint32_t levels = shown && source->image ? pixel_levels(source, x, y) : 0;

	levels |= clock < across->sync ? PSIM_HSYNC : 0;
	levels |= is_in_vsync(source, line, clock) ? PSIM_VSYNC : 0;
	if (source->enab == PSIM_ENAB_PULSED ? shown
					     : source->enab == PSIM_ENAB_EVERY_LINE && in_columns)
		levels |= PSIM_ENAB;
	return levels;
}

static gboolean is_early_mode(const struct psim_source *source, const struct psim_position *at)
{
	return source->faults.pins[PSIM_FAULT_MODE_CHANGE] && at->frame < source->frames / 2;
}

/* A stop or a pause begins in the middle of the second frame's picture. */
static uint32_t held_pins(const struct psim_source *source, const struct psim_position *at)
{
	const uint32_t *faults = source->faults.pins;
	const int64_t width = psim_axis_total(&source->timing.horizontal);
	const int64_t height = psim_axis_total(&source->timing.vertical);
	const int64_t since = ((at->frame - MIN(source->frames - 1, 1)) * height +
			       past_middle(&source->timing.vertical, at->line)) *
				      width +
			      past_middle(&source->timing.horizontal, at->clock);
	/* A pin that rests for much of a frame is seen to pause only if it misses its turn. */
	const int64_t pause_lines = faults[PSIM_FAULT_PAUSE] & (PSIM_CK | PSIM_HSYNC | PSIM_DATA)
					    ? PAUSE_LINES
					    : 2 * height;
	const uint32_t stuck =
		(faults[PSIM_FAULT_STUCK_LOW] | faults[PSIM_FAULT_STUCK_HIGH]) & PSIM_CK;

	if (since < 0)
		return stuck;
	return stuck | faults[PSIM_FAULT_STOP] |
	       (since < pause_lines * width ? faults[PSIM_FAULT_PAUSE] : 0);
}

struct psim_cycle psim_cycle_at(const struct psim_source *source, const struct psim_position *at,
				gboolean blank)
{
	const uint32_t *faults = source->faults.pins;
	struct psim_cycle cycle = { 1, ideal_levels(source, MAX(at->line, -1), at->clock, blank),
				    .held = 0 };

	if (!source->faults.frames)
		return cycle;

	const int32_t lines = past_middle(&source->timing.vertical, at->line);
	const int32_t clocks = past_middle(&source->timing.horizontal, at->clock);

	cycle.held = held_pins(source, at);
	cycle.gated = cycle.levels & faults[PSIM_FAULT_GATED_ENAB] &
		      ~(cycle.held | faults[PSIM_FAULT_STUCK_LOW] | faults[PSIM_FAULT_STUCK_HIGH]);
	if (!clocks && !lines && !at->frame) {
		cycle.held |= faults[PSIM_FAULT_DROPPED_CLOCK];
		cycle.runt = faults[PSIM_FAULT_RUNT_CLOCK] != 0;
	}
	if (clocks == 2 && (lines - 1) % SPIKE_EVERY_LINES == 0)
		cycle.spikes = faults[PSIM_FAULT_SPIKE] & ~cycle.held;
	if (is_early_mode(source, at))
		cycle.periods = EARLY_MODE;
	if (faults[PSIM_FAULT_WANDERING_CLOCK])
		cycle.periods *=
			1 + WANDER * sin(2 * G_PI *
					 (at->line +
					  (double)at->clock /
						  psim_axis_total(&source->timing.horizontal)) /
					 WANDER_LINES);
	return cycle;
}

void psim_position_advance(const struct psim_source *source, struct psim_position *at)
{
	const int32_t width = psim_axis_total(&source->timing.horizontal);
	const int32_t height = psim_axis_total(&source->timing.vertical);

	if (++at->clock < width)
		return;
	if (at->clock < (is_early_mode(source, at) ? EARLY_MODE * width : width) +
				(source->faults.pins[PSIM_FAULT_STRETCHED_LINES] &&
						 at->line % STRETCH_EVERY_LINES == 5
					 ? STRETCH_CLOCKS
					 : 0))
		return;
	at->clock = 0;
	at->line = at->line + 1 == height ? 0 : at->line + 1;
	at->frame += !at->line;
	if (source->options && source->options->progress && at->frame >= 0)
		source->options->progress(
			fmin((at->frame + (double)at->line / height) / source->frames, 1),
			source->options->progress_data);
}
