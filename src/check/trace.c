#include "check/trace.h"

#define KEPT_EDGES 32768
/* More clocks than this cannot be told apart on a page, so CK and data are left out. */
#define MOST_CLOCKS 40

struct psim_tracer {
	struct psim_log *log;
	GArray *all;
	GArray *controls; /* Fewer, so they reach back over frames. */
	double clock_ticks;
};

struct psim_tracer *psim_tracer_new(struct psim_log *log)
{
	struct psim_tracer *tracer = g_new0(struct psim_tracer, 1);

	tracer->log = log;
	tracer->all = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	tracer->controls = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	return tracer;
}

void psim_tracer_free(struct psim_tracer *tracer)
{
	g_array_unref(tracer->all);
	g_array_unref(tracer->controls);
	g_free(tracer);
}

static const struct psim_edge *edge_at(const GArray *edges, unsigned int index)
{
	return &g_array_index(edges, struct psim_edge, index);
}

static void trim(GArray *edges)
{
	if (edges->len > 2 * KEPT_EDGES)
		g_array_remove_range(edges, 0, edges->len - KEPT_EDGES);
}

void psim_tracer_keep(struct psim_tracer *tracer, const struct psim_block *block)
{
	const struct psim_edge *marks = block->marks;
	const size_t ck_edges =
		psim_block_next_clock(psim_block_last(block)) - block->places->clock;
	GArray *controls = tracer->controls;

	trim(tracer->all);
	trim(controls);
	g_array_set_size(tracer->all, tracer->all->len + (unsigned int)block->count);
	psim_block_write(psim_block_first(block), block->count,
			 (struct psim_edge *)tracer->all->data + tracer->all->len - block->count);
	for (size_t i = 0; i < block->mark_count; i++) {
		const struct psim_edge *last =
			controls->len ? edge_at(controls, controls->len - 1) : NULL;

		if (!last ||
		    (((marks[i].levels ^ last->levels) | (marks[i].unknown ^ last->unknown)) &
		     (PSIM_CONTROLS | PSIM_GAP)))
			g_array_append_vals(controls, &marks[i], 1);
	}
	if (ck_edges > 4)
		tracer->clock_ticks =
			2 * (double)(psim_block_edge(psim_block_last(block)).tick - marks->tick) /
			(double)ck_edges;
}

/* The edges from the last one at or before the start, up to the end. */
static GArray *cut(const GArray *edges, int64_t from_tick, int64_t to_tick)
{
	GArray *part = g_array_new(FALSE, FALSE, sizeof(struct psim_edge));
	unsigned int end = edges->len;

	while (end > 1 && edge_at(edges, end - 1)->tick > to_tick)
		end--;

	unsigned int first = end - 1;

	while (first > 0 && edge_at(edges, first)->tick > from_tick)
		first--;
	return g_array_append_vals(part, edge_at(edges, first), end - first);
}

/* FALSE if the waveform reaches past the edges that have come so far. */
static gboolean cut_row(const struct psim_tracer *tracer, struct psim_row *row)
{
	const struct psim_measurement *worst = &row->worst[0];
	const double limit = psim_measurement_limit(worst);
	const double length = fabs((double)(worst->to_tick - worst->from_tick));
	const double beyond =
		fmin(fmax((fabs(limit) - fabs(worst->value)) * fabs(worst->ticks_per_unit), 0),
		     3 * length + 4 * tracer->clock_ticks);
	const int64_t margin = (int64_t)fmin(
		fmax(1.25 * tracer->clock_ticks, fmax(0.12 * length, 2)) + beyond, 1e17);
	const int64_t last_tick = edge_at(tracer->all, tracer->all->len - 1)->tick;
	const int64_t from_tick = MIN(worst->from_tick, worst->to_tick) - margin;
	const int64_t to_tick = MAX(worst->from_tick, worst->to_tick) + margin;
	const gboolean close = (double)(to_tick - from_tick) <= MOST_CLOCKS * tracer->clock_ticks &&
			       edge_at(tracer->all, 0)->tick <= worst->from_tick;
	const uint64_t own = (worst->pin == PSIM_PIN_NONE ? 0 : PSIM_SET(worst->pin)) |
			     (psim_row_types[row->id].pins & ~(uint64_t)PSIM_DATA);
	const uint64_t context =
		psim_row_types[row->id].dimension == PSIM_LINES || !close ? PSIM_CONTROLS : 0;
	struct psim_trace *trace = g_new0(struct psim_trace, 1);

	trace->pins = tracer->log->bus->probed & (close ? own | context | PSIM_CK : PSIM_CONTROLS);
	trace->edges = cut(close ? tracer->all : tracer->controls, from_tick, to_tick);
	trace->from_tick = MAX(from_tick, edge_at(trace->edges, 0)->tick);
	trace->to_tick = MIN(to_tick, last_tick);
	psim_trace_free(row->trace);
	row->trace = trace;
	return to_tick <= last_tick;
}

void psim_tracer_cut(struct psim_tracer *tracer)
{
	struct psim_log *log = tracer->log;

	for (uint64_t rest = log->worsened; rest && tracer->all->len; rest &= rest - 1) {
		struct psim_row *row = &log->result->rows[__builtin_ctzll(rest)];
		const gboolean drawable = psim_row_types[row->id].class != PSIM_CLASS_POWER &&
					  row->id != PSIM_ROW_PICTURE_MATCH &&
					  row->worst[0].tick >= 0;

		if (!drawable || cut_row(tracer, row))
			log->worsened &= ~PSIM_SET(row->id);
	}
}
