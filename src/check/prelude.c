#include "check/prelude.h"

#include "base/text.h"
#include "measure/monitor.h"

#include <string.h>

#define MOST_HELD_BYTES ((size_t)24 << 20)
#define ENOUGH_EDGES 64
/* Fewer are taken for a start-up, or for noise. */
#define FEWEST_EDGES 4
#define USUAL_BLANK_LINES 300

/* Edges, or else analog samples. */
struct block {
	size_t count;
	struct psim_edge *edges;
	struct psim_volts volts;
};

struct psim_prelude {
	const struct psim_panel *family;
	enum psim_input_mode given;
	gboolean edge_given;
	struct psim_sink next;

	struct psim_bus bus;
	GArray *held; /* struct block; NULL once the choice is made. */
	size_t held_bytes;
	struct psim_bus_activity *activity;
	struct psim_monitor *monitor;
	int64_t last_tick;

	struct psim_panel *panel;
	const char *why; /* For the mode. */
	gboolean edge_shown;
	uint32_t unused;
	uint32_t still; /* Those of them on whose being still the choice rests. */
	uint64_t stirs; /* Their changes, */
	int64_t stir_tick; /* and the one that made these too many. */
	struct psim_edge last;
	struct psim_edge edges[PSIM_BLOCK_SIZE];
};

static void block_clear(void *data)
{
	struct block *block = data;

	g_free(block->edges);
	g_free((void *)block->volts.ticks);
	for (size_t pin = 0; pin < PSIM_PIN_COUNT; pin++)
		g_free((void *)block->volts.volts[pin]);
}

static void stop_holding(struct psim_prelude *prelude)
{
	g_clear_pointer(&prelude->held, g_array_unref);
	g_clear_pointer(&prelude->monitor, psim_monitor_free);
	g_clear_pointer(&prelude->activity, psim_bus_activity_free);
}

struct psim_prelude *psim_prelude_new(const struct psim_panel *panel, enum psim_input_mode mode,
				      gboolean edge_given, const struct psim_sink *next)
{
	struct psim_prelude *prelude = g_new(struct psim_prelude, 1);

	*prelude = (struct psim_prelude){ panel, mode, edge_given, .next = *next };
	return prelude;
}

void psim_prelude_free(struct psim_prelude *prelude)
{
	stop_holding(prelude);
	psim_panel_free(prelude->panel);
	g_free(prelude);
}

const struct psim_panel *psim_prelude_panel(const struct psim_prelude *prelude)
{
	return prelude->panel;
}

static gboolean begin(void *data, const struct psim_bus *bus, GError **error G_GNUC_UNUSED)
{
	static const struct psim_bus_hints no_hints;
	struct psim_prelude *prelude = data;

	stop_holding(prelude);
	psim_panel_free(prelude->panel);
	*prelude = (struct psim_prelude){ prelude->family, prelude->given, prelude->edge_given,
					  prelude->next,   .bus = *bus,	   .last.tick = -1 };
	prelude->held = g_array_new(FALSE, FALSE, sizeof(struct block));
	g_array_set_clear_func(prelude->held, block_clear);
	prelude->activity = psim_bus_activity_new();
	prelude->monitor = psim_monitor_new(&prelude->bus, &no_hints, prelude->activity,
					    &(struct psim_monitor_observer){ NULL });
	return TRUE;
}

static gboolean moves(const struct psim_prelude *prelude, enum psim_pin pin)
{
	return prelude->activity->pins[pin].edges >= FEWEST_EDGES;
}

static struct psim_panel *choose_mode(struct psim_prelude *prelude)
{
	const struct psim_panel *family = prelude->family;
	const uint64_t known = prelude->bus.probed | prelude->bus.tied;
	const gboolean enab = moves(prelude, PSIM_PIN_ENAB);
	const gboolean syncs = moves(prelude, PSIM_PIN_HSYNC) ||
			       prelude->activity->pins[PSIM_PIN_VSYNC].edges >= 2;
	/* In SYNC mode ENAB is strapped to its idle level. Held active, it is a fault. */
	const gboolean enab_idles =
		!enab && !((prelude->activity->last_levels ^ family->active_low) &
			   prelude->bus.probed & PSIM_ENAB);
	enum psim_input_mode mode = family->usual_mode;

	prelude->why = "which is taken for its usual one";
	if (prelude->given != PSIM_INPUT_ANY) {
		mode = prelude->given;
		prelude->why = NULL;
	} else if (enab_idles && (family->modes & PSIM_BIT(PSIM_INPUT_SYNC)) &&
		   ((syncs && (known & PSIM_ENAB)) || (prelude->bus.tied & PSIM_ENAB))) {
		mode = PSIM_INPUT_SYNC;
		prelude->why = "since ENAB is still";
		prelude->still = PSIM_ENAB;
	} else if (!syncs && (family->modes & PSIM_BIT(PSIM_INPUT_DE)) &&
		   (enab || (prelude->bus.tied & PSIM_SYNCS))) {
		mode = PSIM_INPUT_DE;
		prelude->why = known & PSIM_SYNCS ? "since the syncs are still"
						  : "since only ENAB is probed";
		prelude->still = family->usual_mode == mode ? 0 : PSIM_SYNCS;
	} else if (syncs && !(known & PSIM_ENAB)) {
		return psim_panel_in_any_mode(family);
	}
	return psim_panel_in_mode(family, mode, enab);
}

static gboolean pass_edges(struct psim_prelude *prelude, const struct psim_edge *edges,
			   size_t count, GError **error)
{
	const uint32_t used = ~prelude->unused;
	size_t kept = 0;

	if (!prelude->unused)
		return prelude->next.edges(prelude->next.data, edges, count, error);
	for (const struct psim_edge *edge = edges; edge < edges + count; edge++) {
		const uint32_t flipped = edge->levels ^ prelude->last.levels;
		const gboolean first = prelude->last.tick < 0;

		if (!first && (flipped & prelude->still) && ++prelude->stirs == FEWEST_EDGES)
			prelude->stir_tick = edge->tick;
		if (first || ((flipped | (edge->unknown ^ prelude->last.unknown)) & used))
			prelude->edges[kept++] =
				(struct psim_edge){ edge->tick, edge->levels & used,
						    edge->unknown & used };
		prelude->last = *edge;
	}
	return !kept || prelude->next.edges(prelude->next.data, prelude->edges, kept, error);
}

static gboolean release(struct psim_prelude *prelude, GError **error)
{
	const struct psim_sink *next = &prelude->next;

	psim_monitor_finish(prelude->monitor, prelude->last_tick);

	const enum psim_drive_edge drive = psim_longest_stretch(prelude->activity)->mode.drive;
	g_autoptr(psim_panel) in_mode =
		prelude->family->modes ? choose_mode(prelude) : psim_panel_ref(prelude->family);
	g_autoptr(GArray) held = g_steal_pointer(&prelude->held);
	enum psim_clock_edge edge = in_mode->latch_edge;

	prelude->edge_shown = in_mode->edge_is_open && drive != PSIM_DRIVE_UNSTATED;
	if (prelude->edge_shown)
		edge = psim_latch_edge_for(drive);
	prelude->panel = psim_panel_on_edge(in_mode, edge);
	stop_holding(prelude);
	prelude->unused = (uint32_t)((prelude->bus.probed | prelude->bus.tied) & PSIM_CONTROLS &
				     ~in_mode->pins);
	prelude->bus.probed &= ~(uint64_t)prelude->unused;
	prelude->bus.analog &= ~(uint64_t)prelude->unused;
	prelude->bus.tied &= ~(uint64_t)prelude->unused;

	gboolean taken = next->begin(next->data, &prelude->bus, error);

	for (unsigned int i = 0; i < held->len && taken; i++) {
		const struct block *block = &g_array_index(held, struct block, i);

		taken = block->edges ? pass_edges(prelude, block->edges, block->count, error)
				     : next->volts(next->data, &block->volts, error);
	}
	return taken;
}

/* ENAB is still only once it has been so for longer than the blanking between two frames. */
static gboolean has_seen_enough(const struct psim_prelude *prelude)
{
	const struct psim_panel *family = prelude->family;
	const struct psim_pin_activity *pins = prelude->activity->pins;
	const struct psim_limit *frame = &family->limits[PSIM_ROW_VSYNC_PERIOD];
	const double longest = fmax(frame->max.constant, frame->maxes[PSIM_INPUT_DE].constant);
	const double blank_lines = isnan(longest) ? USUAL_BLANK_LINES : longest - family->height;
	const gboolean awaits_enab = family->modes && (prelude->bus.probed & PSIM_ENAB);

	return !(prelude->bus.probed & PSIM_TIMING_PINS) || prelude->held_bytes > MOST_HELD_BYTES ||
	       pins[PSIM_PIN_ENAB].edges >= ENOUGH_EDGES ||
	       (double)pins[PSIM_PIN_HSYNC].edges >=
		       ENOUGH_EDGES + (awaits_enab ? 2 * blank_lines : 0);
}

static void *copy_of(struct psim_prelude *prelude, const void *data, size_t size)
{
	prelude->held_bytes += size;
	return memcpy(g_malloc(MAX(size, 1)), data, size);
}

static gboolean take_edges(void *data, const struct psim_edge *edges, size_t count, GError **error)
{
	struct psim_prelude *prelude = data;

	if (!count)
		return TRUE;
	if (!prelude->held)
		return pass_edges(prelude, edges, count, error);

	const struct block block = { count,
				     .edges = copy_of(prelude, edges, count * sizeof(*edges)) };

	g_array_append_val(prelude->held, block);
	psim_monitor_feed(prelude->monitor, edges, count);
	prelude->last_tick = edges[count - 1].tick;
	return !has_seen_enough(prelude) || release(prelude, error);
}

static gboolean take_block(void *data, const struct psim_block *block, GError **error)
{
	struct psim_prelude *prelude = data;

	return prelude->held || prelude->unused
		       ? psim_block_send_edges(block, take_edges, data, error)
		       : psim_block_send(block, &prelude->next, error);
}

static gboolean take_volts(void *data, const struct psim_volts *volts, GError **error)
{
	struct psim_prelude *prelude = data;
	struct block block = { .volts.count = volts->count };

	if (!prelude->held)
		return prelude->next.volts(prelude->next.data, volts, error);
	block.volts.ticks = copy_of(prelude, volts->ticks, volts->count * sizeof(*volts->ticks));
	PSIM_EACH_PIN (pin, prelude->bus.analog)
		block.volts.volts[pin] =
			copy_of(prelude, volts->volts[pin], volts->count * sizeof(float));
	g_array_append_val(prelude->held, block);
	return !has_seen_enough(prelude) || release(prelude, error);
}

static gboolean end(void *data, int64_t end_tick, GError **error)
{
	struct psim_prelude *prelude = data;

	prelude->last_tick = end_tick;
	return (!prelude->held || release(prelude, error)) &&
	       prelude->next.end(prelude->next.data, end_tick, error);
}

struct psim_sink psim_prelude_sink(struct psim_prelude *prelude)
{
	return (struct psim_sink){ begin, take_edges, take_volts, end, prelude, take_block };
}

static void explain_mode(const struct psim_prelude *prelude, struct psim_result *result)
{
	const struct psim_panel *panel = prelude->panel;

	if (panel->mode == PSIM_INPUT_ANY) {
		psim_text_add(
			result->notes,
			"Only the limits that hold in every input mode are judged, since ENAB is not probed; probe it, or give --input-mode.");
		return;
	}

	g_autofree char *name = g_ascii_strup(psim_input_mode_names[panel->mode], -1);
	g_autofree char *time = psim_result_time_text(result, prelude->stir_tick);

	if (prelude->why)
		psim_text_add(
			result->assumptions,
			"The panel is set to %s mode, %s. Check how it is strapped; --input-mode states that.",
			name, prelude->why);
	if (panel->mode == PSIM_INPUT_SYNC && (panel->pins & PSIM_ENAB))
		psim_text_add(
			result->notes,
			"In SYNC mode the panel ignores ENAB. Here it marks where the source puts the picture, which is drawn from there.");
	if (prelude->stirs < FEWEST_EDGES)
		return;
	psim_text_add(
		result->notes,
		"A pin that %s mode leaves still is moving by %s, so that mode may be the wrong one; give --input-mode, or start there with --from.",
		name, time);
	if (result->verdict == PSIM_PASS) {
		result->verdict = PSIM_INCONCLUSIVE;
		result->check->held_back = g_strdup("the input mode is in doubt");
	}
}

void psim_prelude_conclude(const struct psim_prelude *prelude, struct psim_result *result)
{
	const struct psim_panel *family = prelude->family;

	if (family->modes && (prelude->bus.probed & PSIM_CONTROLS))
		explain_mode(prelude, result);

	g_autofree char *choice = psim_panel_edge_choice(family);

	if (family->edge_is_open && !prelude->edge_given && (prelude->bus.probed & PSIM_CK))
		psim_text_add(
			result->assumptions,
			"The panel latches on CK's %s edge, %s. Its own edge is %s; --latch-edge states it.",
			psim_clock_edge_names[prelude->panel->latch_edge],
			prelude->edge_shown ? "which is the one that the source drives for"
					    : "though nothing shows which the source drives for",
			choice);
}
