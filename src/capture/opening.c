#include "capture/opening.h"

#include "formats/sigrok/live.h"
#include "formats/text/lanes.h"

#include <math.h>

/* A look ahead ends after two frames of VGA, but a busy signal may only pass for a sync. */
#define ENOUGH_LINES 1200
#define FEWEST_EDGES (UINT64_C(1) << 20)
#define MOST_EDGES (UINT64_C(1) << 23)

struct looking {
	struct psim_collector collector; /* First, so that its callback can find the rest. */
	struct psim_preview *preview;
	const struct psim_options *options;
	gboolean may_stop;
	uint64_t edge_count;
	uint32_t levels;
	uint32_t known;
	uint64_t values[PSIM_LOGIC_PINS];
	struct psim_edge edges[1024];
};

static gboolean open_reader(struct psim_opening *opening, GError **error)
{
	const struct psim_capture_request *request = opening->request;

	opening->state =
		opening->reader->open(opening->input, request->options, &opening->header, error);
	return opening->state != NULL;
}

static void want_checksum(const struct psim_opening *opening)
{
	if (opening->request->checksum && opening->input->kind != PSIM_INPUT_FOLDER)
		psim_input_want_sha256(opening->input);
}

gboolean psim_opening_start(struct psim_opening *opening, GError **error)
{
	const struct psim_options *options = opening->request->options;

	psim_header_init(&opening->header);
	want_checksum(opening);
	opening->reader = opening->request->path
				  ? psim_reader_choose(opening->input, options->format, error)
				  : &psim_live_reader;
	/* Raw samples have no signature, but --channels is for nothing else. */
	if (!opening->reader && !options->format && options->channels > 0 &&
	    opening->input->head_size) {
		g_clear_error(error);
		opening->reader = psim_reader_choose(opening->input, "binary", error);
	}
	return opening->reader && open_reader(opening, error);
}

void psim_opening_clear(struct psim_opening *opening)
{
	if (opening->state)
		opening->reader->close(g_steal_pointer(&opening->state));
	psim_header_clear(&opening->header);
}

struct psim_activity *psim_opening_new_activity(const struct psim_opening *opening)
{
	const unsigned int count = opening->header.channels->len;
	struct psim_activity *activity = g_new(struct psim_activity, count + 1);

	for (unsigned int i = 0; i < count; i++)
		activity[i] = (struct psim_activity){ .min_v = INFINITY, .max_v = -INFINITY };
	return activity;
}

int psim_preview_tap(struct psim_preview *preview, const struct psim_header *header,
		     uint32_t channel, uint32_t bit)
{
	const uint32_t signal =
		g_array_index(header->channels, struct psim_channel, channel).signal;
	uint32_t lane = 0;

	while (lane < preview->tap_count &&
	       (preview->taps[lane].channel != signal || preview->taps[lane].bit != bit))
		lane++;
	if (lane == PSIM_LOGIC_PINS)
		return -1;
	preview->taps[lane] = (struct psim_tap){ signal, bit, lane };
	preview->tap_count = MAX(preview->tap_count, lane + 1);
	return (int)lane;
}

static void follow(struct looking *looking, const struct psim_edge *edge)
{
	struct psim_preview *preview = looking->preview;
	const uint32_t valid = edge->unknown & PSIM_GAP ? 0 : ~edge->unknown & PSIM_LOGIC;
	const uint32_t changed = (edge->levels ^ looking->levels) & valid & looking->known;

	PSIM_EACH_PIN (lane, changed | (valid & ~looking->known))
		psim_activity_note_value(&preview->lanes[lane], &looking->values[lane],
					 edge->levels >> lane & 1, 1, edge->tick);
	looking->levels = (looking->levels & ~valid) | (edge->levels & valid);
	looking->known |= valid;
	if (preview->watch && changed)
		preview->watch(preview, edge->tick, changed);
}

/* A design may be held in reset for any time, so nothing is enough until a line has begun. */
static gboolean has_seen_enough(const struct looking *looking)
{
	const struct psim_preview *preview = looking->preview;
	uint64_t lines = UINT64_MAX;

	PSIM_EACH_PIN (lane, preview->line_lanes)
		if (preview->lanes[lane].rises > 2)
			lines = MIN(lines, preview->lanes[lane].rises);
	if (lines == UINT64_MAX)
		return !preview->line_lanes && looking->edge_count >= MOST_EDGES;
	return looking->edge_count >= (lines >= ENOUGH_LINES ? FEWEST_EDGES : MOST_EDGES);
}

static gboolean flush(struct psim_collector *collector)
{
	struct looking *looking = (struct looking *)collector;
	const struct psim_preview *preview = looking->preview;
	gboolean started = !preview->line_lanes;

	for (const struct psim_edge *edge = looking->edges; edge < collector->next; edge++)
		follow(looking, edge);
	PSIM_EACH_PIN (lane, preview->line_lanes)
		started |= preview->lanes[lane].rises > 2;
	if (started)
		looking->edge_count += (uint64_t)(collector->next - looking->edges);
	collector->next = looking->edges;
	return (!looking->may_stop || !has_seen_enough(looking)) &&
	       !psim_options_are_cancelled(looking->options);
}

static gboolean start_again(struct psim_opening *opening, GError **error)
{
	const unsigned int count = opening->header.channels->len;

	psim_opening_clear(opening);
	psim_header_init(&opening->header);
	if (!psim_input_rewind(opening->input))
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: it must be read twice to choose its channels, but could not be kept; give a file, or name every pin with --map",
			opening->input->name);
	want_checksum(opening);
	return open_reader(opening, error) &&
	       (opening->header.channels->len == count ||
		PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			       "%s: it changed while it was read; wait until it is written",
			       opening->input->name));
}

gboolean psim_opening_preview(struct psim_opening *opening, struct psim_preview *preview,
			      GError **error)
{
	g_autofree struct looking *looking = g_new0(struct looking, 1);
	const enum psim_stamps stamps = opening->header.stamps;
	/* Damage after --to is no obstacle, and the reading proper will meet any before it. */
	const gboolean needs_all = isnan(opening->request->options->to_s);

	looking->collector =
		(struct psim_collector){ .taps = preview->taps,
					 .tap_count = preview->tap_count,
					 .activity = preview->activity,
					 .next = looking->edges,
					 .end = looking->edges + G_N_ELEMENTS(looking->edges),
					 .flush = flush };
	if (!opening->request->path)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_WIRING,
			"%s: its channels' names leave a choice; name the pins with --map",
			opening->input->name);
	looking->options = opening->request->options;
	looking->preview = preview;
	/* Other readers count each channel in blocks of its own, so only their ends compare. */
	looking->may_stop = stamps == PSIM_STAMPS_EXACT || stamps == PSIM_STAMPS_UNITLESS;
	for (size_t lane = 0; lane < PSIM_LOGIC_PINS; lane++)
		looking->values[lane] = PSIM_NO_VALUE;
	if (!opening->reader->read(opening->state, &looking->collector, needs_all ? error : NULL) &&
	    needs_all)
		return FALSE;
	flush(&looking->collector);
	return psim_options_go_on(looking->options, error) && start_again(opening, error);
}
