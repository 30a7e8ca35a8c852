#include "check/fallback.h"

#include "check/pipeline.h"

/* Its work is seldom wanted, so it is put off for as long as this lasts: two seconds of VGA. */
#define WAITING_EDGES (64 * (size_t)PSIM_BLOCK_SIZE)

struct psim_fallback {
	enum psim_pin pin;
	uint32_t pins; /* Those that it follows. */
	struct psim_result *result;
	struct psim_log log;
	struct psim_pipeline *pipeline;
	struct psim_edge last;
	size_t count;
	struct psim_edge edges[WAITING_EDGES];
};

struct psim_fallback *psim_fallback_new(const struct psim_log *log, enum psim_pin pin)
{
	static const struct psim_pipeline_observer nobody = { NULL };

	if (pin == PSIM_PIN_CK ? log->clocking != PSIM_CLOCKED_BY_CK
			       : !(log->bus->probed & PSIM_SET(pin)))
		return NULL;

	struct psim_fallback *fallback = g_new0(struct psim_fallback, 1);
	struct psim_result *result = fallback->result =
		psim_result_new(PSIM_RESULT_CHECK, log->panel);

	result->bus = *log->bus;
	result->bus.probed &= PSIM_CONTROLS & ~PSIM_SET(pin);
	result->bus.tied &= PSIM_CONTROLS;
	result->activity = log->result->activity;
	fallback->pin = pin;
	fallback->pins = (uint32_t)(result->bus.probed | result->bus.tied) | PSIM_GAP;
	fallback->last.unknown = UINT32_MAX;
	psim_log_init(&fallback->log, result, FALSE);
	fallback->log.forgets = log->forgets;
	fallback->pipeline = psim_pipeline_new(&fallback->log, &nobody);
	return fallback;
}

void psim_fallback_free(struct psim_fallback *fallback)
{
	psim_pipeline_free(fallback->pipeline);
	fallback->result->activity = NULL;
	psim_result_free(fallback->result);
	g_free(fallback);
}

static void flush(struct psim_fallback *fallback)
{
	for (size_t done = 0; done < fallback->count; done += PSIM_BLOCK_SIZE)
		psim_pipeline_feed(fallback->pipeline, fallback->edges + done,
				   MIN(fallback->count - done, PSIM_BLOCK_SIZE));
	fallback->count = 0;
}

void psim_fallback_feed(struct psim_fallback *fallback, const struct psim_edge *edges, size_t count)
{
	const uint32_t pins = fallback->pins;
	struct psim_edge last = fallback->last;

	if (fallback->pin == PSIM_PIN_HSYNC &&
	    fallback->result->activity->pins[PSIM_PIN_HSYNC].edges)
		return;
	for (size_t i = 0; i < count; i++) {
		if (G_LIKELY(!(
			    ((edges[i].levels ^ last.levels) | (edges[i].unknown ^ last.unknown)) &
			    pins)))
			continue;
		if (fallback->count == WAITING_EDGES)
			flush(fallback);
		last = (struct psim_edge){ edges[i].tick, edges[i].levels & pins,
					   edges[i].unknown & pins };
		fallback->edges[fallback->count++] = last;
	}
	fallback->last = last;
}

static void take_rows(struct psim_log *log, struct psim_log *from, uint64_t rows)
{
	PSIM_EACH_ROW (id, rows) {
		const struct psim_row own = log->result->rows[id];

		log->result->rows[id] = from->result->rows[id];
		from->result->rows[id] = own;
	}
	log->worsened &= ~rows;
	log->across_strays = (log->across_strays & ~rows) | (from->across_strays & rows);
	if (from->across_strays & rows) {
		log->stray_tick = from->stray_tick;
		log->stray_pin = from->stray_pin;
	}
}

/* All that was latched is void: the rows, the windows of the pins, and the frames. */
static void replace_clock(struct psim_log *log, struct psim_log *from)
{
	struct psim_check_result *check = log->result->check;
	uint64_t rows = PSIM_ROW_BIT(PICTURE_MATCH);

	for (enum psim_row_id id = 0; id < PSIM_ROW_COUNT; id++)
		rows |= psim_row_types[id].class == PSIM_CLASS_TIMING ? PSIM_SET(id) : 0;
	take_rows(log, from, rows);
	check->frame_count = 0;
	check->shown_is_sure = FALSE;
	log->clocking = from->clocking;
	log->aliased = log->result->activity->aliasing != PSIM_NOT_ALIASED;
	log->modes = from->modes;
	log->enab_on_every_line = from->enab_on_every_line;
	log->mode_matters = from->mode_matters;
	log->undersampled = from->undersampled;
	for (size_t pin = 0; pin < PSIM_LOGIC_PINS; pin++)
		check->windows[pin] = from->result->check->windows[pin];
	for (unsigned int i = 0; i < check->frames->len; i++)
		g_array_index(check->frames, struct psim_frame_summary, i).complete = FALSE;
}

void psim_fallback_finish(struct psim_fallback *fallback, struct psim_log *log, int64_t end_tick)
{
	const struct psim_bus_activity *activity = log->result->activity;
	uint64_t rows = 0;

	if (!(activity->dead & PSIM_BIT(fallback->pin)) &&
	    !(fallback->pin == PSIM_PIN_CK && activity->aliasing))
		return;
	flush(fallback);
	psim_pipeline_finish(fallback->pipeline, end_tick);
	if (fallback->pin == PSIM_PIN_CK) {
		replace_clock(log, &fallback->log);
		return;
	}
	PSIM_EACH_ROW (id, fallback->log.measurable)
		rows |= psim_row_types[id].class == PSIM_CLASS_TIMING &&
					!log->result->rows[id].count
				? PSIM_SET(id)
				: 0;
	take_rows(log, &fallback->log, rows);
}
