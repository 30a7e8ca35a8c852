/* DSView captures: a zip with a stream of bits for each channel, cut into blocks. */
#include "base/text.h"
#include "formats/binary/little-endian.h"
#include "formats/zip/archive.h"
#include "formats/zip/ini.h"

#include <inttypes.h>
#include <string.h>

#define WORD_SAMPLES 64
#define SLICE_WORDS 2048
#define SLICE_SAMPLES (SLICE_WORDS * WORD_SAMPLES)

struct probe {
	uint32_t number;
	struct psim_chain *chain;
	uint32_t lanes;
	uint64_t level; /* Of the last sample read. */
};

struct dsl {
	struct psim_input *input;
	struct psim_archive *archive;
	struct probe probes[PSIM_MAX_ZIP_CHANNELS];
	uint32_t probe_count;
	uint64_t samples;
	uint64_t blocks;

	/* One slice: each channel in turn adds its flips, then they are put in order. */
	uint8_t bits[SLICE_SAMPLES / 8];
	uint64_t changed[SLICE_WORDS];
	uint32_t flipped_lanes[SLICE_SAMPLES];
	uint32_t levels;
};

static gboolean dsl_recognise(struct psim_input *input)
{
	return psim_archive_input_has(input, "header") || psim_archive_input_has(input, "L-0/0");
}

static gboolean describe(struct dsl *dsl, const struct psim_ini *ini, struct psim_header *header,
			 GError **error)
{
	uint64_t total = 0;

	if (!psim_ini_rate(ini, header, error) ||
	    !psim_ini_count(ini, "total samples", 1, PSIM_MAX_TICK, &dsl->samples, error) ||
	    !psim_ini_count(ini, "total blocks", 1, UINT32_MAX, &dsl->blocks, error) ||
	    !psim_ini_count(ini, "total probes", 0, PSIM_MAX_ZIP_CHANNELS, &total, error))
		return FALSE;
	for (uint32_t number = 0; number < PSIM_MAX_ZIP_CHANNELS; number++) {
		g_autofree char *name = psim_ini_name(ini, "probe", number);

		if (name) {
			dsl->probes[dsl->probe_count++].number = number;
			psim_header_add_wire(header, name, FALSE);
		}
	}
	return dsl->probe_count || PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE, "no probe is named");
}

static gboolean read_header(struct dsl *dsl, struct psim_header *header, GError **error)
{
	g_autofree char *text = psim_archive_text(dsl->archive, "header", error);

	if (!text)
		return FALSE;

	g_autoptr(psim_ini) ini = psim_ini_parse(text, "header", error);
	g_autofree char *mode = ini ? psim_ini_text(ini, "device mode") : NULL;

	if (mode && strcmp(mode, "0") != 0)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: header: device mode %.20s is DSView's oscilloscope or data acquisition, not its logic analyzer; export the capture as CSV",
			dsl->input->name, mode);
	return (ini && describe(dsl, ini, header, error)) ||
	       psim_ini_locate_error(dsl->input, "header", error);
}

static gboolean block_is_short(const struct dsl *dsl, const struct psim_member *block,
			       GError **error)
{
	return PSIM_FAIL_WITH(error, PSIM_ERROR_CAPTURE,
			      "%s: %s is too short, at %" PRIu64
			      " bytes; copy or save the capture again",
			      dsl->input->name, block->name, block->size);
}

/*
 * A short block would shift all that follows it. Only the first and the last may be so, where the
 * capture was saved between cursors or stopped by hand.
 */
static gboolean check_sizes(const struct dsl *dsl, const struct psim_chain *chain, GError **error)
{
	uint64_t full_bytes = 1;

	for (size_t i = 0; i < chain->count; i++)
		full_bytes = MAX(full_bytes, chain->members[i].size);
	for (size_t i = 1; i + 1 < chain->count; i++)
		if (chain->members[i].size < full_bytes)
			return block_is_short(dsl, &chain->members[i], error);
	return chain->size || block_is_short(dsl, chain->members, error);
}

static gboolean check_in_step(const struct dsl *dsl, const struct psim_chain *chain, GError **error)
{
	const struct psim_chain *first = dsl->probes[0].chain;

	for (size_t i = 0; i < MIN(chain->count, first->count); i++) {
		const struct psim_member *ours = &chain->members[i];
		const struct psim_member *theirs = &first->members[i];

		if (ours->size != theirs->size)
			return block_is_short(dsl, ours->size < theirs->size ? ours : theirs,
					      error);
	}
	return TRUE;
}

static gboolean open_probes(struct dsl *dsl, struct psim_header *header, GError **error)
{
	uint64_t held_samples = dsl->samples;

	for (struct probe *probe = dsl->probes; probe < dsl->probes + dsl->probe_count; probe++) {
		g_autofree char *prefix = g_strdup_printf("L-%u/", probe->number);

		probe->chain = psim_chain_numbered(dsl->archive, prefix, 0, dsl->blocks, error);
		if (!probe->chain || !check_sizes(dsl, probe->chain, error) ||
		    !check_in_step(dsl, probe->chain, error))
			return FALSE;
		/* DSView drops the samples that do not fill a last byte. */
		held_samples = MIN(held_samples, probe->chain->size * 8);
	}
	if (dsl->samples - held_samples >= 8)
		psim_text_add(
			header->warnings,
			"The file holds %" PRIu64 " of the %" PRIu64
			" samples that its header counts, as when DSView saves between cursors or is stopped by hand. Times count from the first that it holds.",
			held_samples, dsl->samples);
	dsl->samples = held_samples;
	return TRUE;
}

static void dsl_close(void *state)
{
	struct dsl *dsl = state;

	for (uint32_t i = 0; i < dsl->probe_count; i++)
		g_clear_pointer(&dsl->probes[i].chain, psim_chain_free);
	g_clear_pointer(&dsl->archive, psim_archive_free);
	g_free(dsl);
}

typedef struct dsl dsl_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(dsl_state, dsl_close)

static void *dsl_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
		      struct psim_header *header, GError **error)
{
	g_autoptr(dsl_state) dsl = g_new0(struct dsl, 1);

	dsl->input = input;
	dsl->archive = psim_archive_open(input, error);
	if (dsl->archive && read_header(dsl, header, error) && open_probes(dsl, header, error))
		return g_steal_pointer(&dsl);
	return NULL;
}

/* @activity may be NULL. */
static void add_flips(struct dsl *dsl, struct probe *probe, struct psim_activity *activity,
		      uint64_t first_tick, size_t count)
{
	const uint32_t lanes = probe->lanes;
	uint64_t level = probe->level;

	for (size_t at = 0; at < count; at += WORD_SAMPLES) {
		const uint64_t word = psim_le64(dsl->bits + at / 8);
		uint64_t flips = word ^ (word << 1 | level);

		level = word >> (WORD_SAMPLES - 1);
		if (count - at < WORD_SAMPLES)
			flips &= (UINT64_C(1) << (count - at)) - 1;
		dsl->changed[at / WORD_SAMPLES] |= lanes ? flips : 0;
		for (; flips; flips &= flips - 1) {
			const size_t bit = (size_t)__builtin_ctzll(flips);

			dsl->flipped_lanes[at + bit] |= lanes;
			if (activity)
				psim_activity_note(activity, (int64_t)(first_tick + at + bit),
						   (word >> bit & 1) != 0);
		}
	}
	probe->level = level;
}

static gboolean put_flips(struct dsl *dsl, struct psim_collector *collector, uint64_t first_tick,
			  size_t count)
{
	for (size_t word = 0; word * WORD_SAMPLES < count; word++) {
		for (uint64_t changed = dsl->changed[word]; changed; changed &= changed - 1) {
			const size_t at = word * WORD_SAMPLES + (size_t)__builtin_ctzll(changed);

			dsl->levels ^= dsl->flipped_lanes[at];
			dsl->flipped_lanes[at] = 0;
			if (!psim_collector_put(collector, (int64_t)(first_tick + at), dsl->levels,
						0))
				return FALSE;
		}
		dsl->changed[word] = 0;
	}
	return TRUE;
}

static gboolean read_slice(struct dsl *dsl, struct psim_collector *collector, uint64_t first_tick,
			   GError **error)
{
	const size_t count = MIN(dsl->samples - first_tick, SLICE_SAMPLES);

	for (uint32_t i = 0; i < dsl->probe_count; i++) {
		struct probe *probe = &dsl->probes[i];
		struct psim_activity *activity =
			collector->activity ? &collector->activity[i] : NULL;

		if (psim_chain_read(probe->chain, dsl->bits, (count + 7) / 8, error) < 0)
			return FALSE;
		if (!first_tick) {
			probe->level = dsl->bits[0] & 1;
			dsl->levels |= probe->level ? probe->lanes : 0;
			dsl->changed[0] |= 1;
		}
		if (probe->lanes || activity)
			add_flips(dsl, probe, activity, first_tick, count);
	}
	collector->fraction = (double)first_tick / (double)dsl->samples;
	return put_flips(dsl, collector, first_tick, count);
}

static gboolean dsl_read(void *state, struct psim_collector *collector, GError **error)
{
	struct dsl *dsl = state;
	GError *cause = NULL;
	gboolean whole = TRUE;

	for (size_t i = 0; i < collector->tap_count; i++)
		dsl->probes[collector->taps[i].channel].lanes |= PSIM_BIT(collector->taps[i].lane);
	for (uint64_t tick = 0; whole && tick < dsl->samples; tick += SLICE_SAMPLES)
		whole = read_slice(dsl, collector, tick, &cause);
	for (uint32_t i = 0; !cause && i < dsl->probe_count; i++)
		psim_chain_finish(dsl->probes[i].chain, whole, &cause);
	collector->end_tick = (int64_t)dsl->samples;
	return psim_reader_outcome(cause, error);
}

const struct psim_reader psim_dsl_reader = {
	.name = "dsl",
	.recognise = dsl_recognise,
	.open = dsl_open,
	.read = dsl_read,
	.close = dsl_close,
};
