#include "formats/saleae/saleae-file.h"

#include "formats/binary/file.h"
#include "formats/binary/little-endian.h"

#include <math.h>
#include <string.h>

#define HEADER_BYTES 16
#define MAX_TIME_S 1e10
#define MAX_RATE_HZ 1e11

#define BACKWARDS "time runs backwards"

static gboolean damaged(const struct psim_saleae_file *file, uint64_t offset, const char *cause,
			GError **error)
{
	return psim_file_damaged(file->name, offset, cause, error);
}

static gboolean take(struct psim_saleae_file *file, void *buffer, size_t size, GError **error)
{
	file->offset += size;
	return psim_file_read(file->stream, file->name, file->offset - size, buffer, size, error);
}

static double le_double(const uint8_t *bytes)
{
	const uint64_t word = psim_le64(bytes);
	double value;

	memcpy(&value, &word, sizeof(value));
	return value;
}

/* u32 level, from version 1 an f64 rate, f64 begin, f64 end, u64 count. */
static struct psim_saleae_stretch digital_stretch(const uint8_t *bytes, uint32_t version)
{
	const uint8_t *times = bytes + (version ? 12 : 4);

	return (struct psim_saleae_stretch){
		.level = psim_le32(bytes),
		.rate_hz = version ? le_double(bytes + 4) : 0,
		.begin_s = le_double(times),
		.end_s = le_double(times + 8),
		.count = psim_le64(times + 16),
	};
}

/* f64 begin, a u64 rate or from version 1 an f64 trigger and rate, u64 downsample, u64 count. */
static struct psim_saleae_stretch analog_stretch(const uint8_t *bytes, uint32_t version)
{
	const uint8_t *rate = bytes + (version ? 16 : 8);
	const double full_rate_hz = version ? le_double(rate) : (double)psim_le64(rate);
	struct psim_saleae_stretch stretch = {
		.rate_hz = full_rate_hz / (double)psim_le64(rate + 8),
		.begin_s = le_double(bytes),
		.count = psim_le64(rate + 16),
	};

	stretch.end_s = stretch.begin_s + (double)stretch.count / stretch.rate_hz;
	return stretch;
}

static size_t item_bytes(const struct psim_saleae_file *file)
{
	return file->analog ? sizeof(float) : sizeof(double);
}

static const char *stretch_fault(const struct psim_saleae_file *file)
{
	const struct psim_saleae_stretch *stretch = &file->stretch;

	if (stretch->count > (file->size - file->offset) / item_bytes(file))
		return "the header here counts more than the file holds";
	if (stretch->level > 1)
		return "the first level is neither 0 nor 1";
	if (!(stretch->rate_hz >= 0 && stretch->rate_hz <= MAX_RATE_HZ) ||
	    (file->analog && stretch->rate_hz == 0))
		return "the header here has an impossible sample rate";
	if (!(fabs(stretch->begin_s) <= MAX_TIME_S && fabs(stretch->end_s) <= MAX_TIME_S))
		return "the header here has a time that is not a number, or out of range";
	return stretch->end_s < stretch->begin_s ? BACKWARDS : NULL;
}

static gboolean next_stretch(struct psim_saleae_file *file, GError **error)
{
	const uint64_t offset = file->offset;
	uint8_t bytes[40];

	if (!take(file, bytes, (file->analog ? 32u : 28u) + 8 * file->version, error))
		return FALSE;
	file->stretch = (file->analog ? analog_stretch : digital_stretch)(bytes, file->version);
	file->stretches_left--;
	file->used = 0;

	const char *fault = stretch_fault(file);

	return !fault || damaged(file, offset, fault, error);
}

/* Leaves the file at its first stretch. */
static gboolean read_header(struct psim_saleae_file *file, GError **error)
{
	uint8_t bytes[HEADER_BYTES];

	file->offset = 0;
	if (!take(file, bytes, HEADER_BYTES, error))
		return FALSE;
	if (memcmp(bytes, PSIM_SALEAE_SIGNATURE, 8) != 0)
		return damaged(file, 0, "not a Logic 2 binary export", error);
	file->version = psim_le32(bytes + 8);
	file->analog = psim_le32(bytes + 12) == 1;
	if (file->version > 1 || psim_le32(bytes + 12) > 1)
		return PSIM_FAIL_WITH(
			error, PSIM_ERROR_CAPTURE,
			"%s: offset 8: version %u, type %u is not a known Saleae export; in Logic 2 choose File > Export Raw Data, as binary or CSV",
			file->name, file->version, psim_le32(bytes + 12));
	if (file->version && !take(file, bytes, 8, error))
		return FALSE;
	file->stretches_left = file->version ? psim_le64(bytes) : 1;
	return file->stretches_left || damaged(file, HEADER_BYTES, "nothing was recorded", error);
}

/* Stretches that touch may overlap by the rounding of their times. */
static gboolean overlaps(const struct psim_saleae_file *file)
{
	const double slack_s = file->analog ? 0.5 / file->stretch.rate_hz : 1e-12;

	return file->stretch.begin_s < file->end_s - slack_s;
}

static gboolean check_layout(struct psim_saleae_file *file, GError **error)
{
	const struct psim_saleae_stretch *stretch = &file->stretch;

	file->begin_s = INFINITY;
	file->end_s = -INFINITY;
	while (file->stretches_left) {
		const uint64_t offset = file->offset;

		if (!next_stretch(file, error))
			return FALSE;
		if (overlaps(file))
			return damaged(file, offset, BACKWARDS, error);
		file->begin_s = MIN(file->begin_s, stretch->begin_s);
		file->end_s = MAX(file->end_s, stretch->end_s);
		if (stretch->rate_hz > 0 &&
		    (file->rate_hz == 0 || stretch->rate_hz < file->rate_hz))
			file->rate_hz = stretch->rate_hz;
		file->offset += stretch->count * item_bytes(file);
	}
	file->stretch.count = 0;
	return file->offset == file->size ||
	       damaged(file, file->offset, "more data follows than the header counts", error);
}

struct psim_saleae_file *psim_saleae_file_open(const char *path, const char *name, GError **error)
{
	g_autoptr(psim_saleae_file) file = g_new0(struct psim_saleae_file, 1);

	file->name = g_strdup(name);
	file->last_tick = -1;
	file->stream = psim_file_open(path, name, &file->size, error);
	if (file->stream && read_header(file, error) && check_layout(file, error) &&
	    read_header(file, error))
		return g_steal_pointer(&file);
	return NULL;
}

void psim_saleae_file_free(struct psim_saleae_file *file)
{
	if (file->stream)
		fclose(file->stream);
	g_free(file->name);
	g_free(file);
}

int64_t psim_saleae_file_tick(const struct psim_saleae_file *file, double time_s)
{
	const double ticks = (time_s - file->origin_s) * PSIM_SALEAE_TICKS_PER_S;

	return (int64_t)(ticks + copysign(0.5, ticks));
}

static ssize_t read_transitions(struct psim_saleae_file *file, int64_t *ticks, uint8_t *levels,
				GError **error)
{
	struct psim_saleae_stretch *stretch = &file->stretch;
	const size_t count = MIN(stretch->count - file->used, PSIM_TRACE_BLOCK);
	uint8_t bytes[PSIM_TRACE_BLOCK * sizeof(double)];
	const uint64_t offset = file->offset;

	if (!take(file, bytes, count * sizeof(double), error))
		return -1;
	for (size_t i = 0; i < count; i++) {
		const double time_s = le_double(bytes + i * sizeof(double));

		if (!(time_s >= stretch->begin_s && time_s <= stretch->end_s)) {
			damaged(file, offset + i * sizeof(double),
				isnan(time_s)		  ? "a time is not a number"
				: time_s > stretch->end_s ? "a time lies after the recording's end"
							  : BACKWARDS,
				error);
			return -1;
		}
		stretch->begin_s = time_s;
		ticks[i] = MAX(psim_saleae_file_tick(file, time_s), file->last_tick);
		levels[i] = (uint8_t)((stretch->level + file->used + i + 1) & 1);
	}
	file->used += count;
	return (ssize_t)count;
}

ssize_t psim_saleae_file_levels(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
				uint8_t levels[PSIM_TRACE_BLOCK], GError **error)
{
	struct psim_saleae_file *file = data;
	const struct psim_saleae_stretch *stretch = &file->stretch;
	const double last_end_s = stretch->end_s;
	ssize_t count = 0;

	if (file->used < stretch->count)
		return read_transitions(file, ticks, levels, error);
	if (!file->stretches_left)
		return 0;
	if (!next_stretch(file, error))
		return -1;

	const int64_t begin_tick = psim_saleae_file_tick(file, stretch->begin_s);

	if (file->in_stretch) {
		file->last_tick = MAX(psim_saleae_file_tick(file, last_end_s), file->last_tick);
		if (begin_tick > file->last_tick + 1) {
			ticks[count] = file->last_tick;
			levels[count++] = PSIM_SALEAE_NO_LEVEL;
		}
	}
	file->in_stretch = TRUE;
	file->last_tick = MAX(begin_tick, file->last_tick);
	ticks[count] = file->last_tick;
	levels[count++] = (uint8_t)stretch->level;
	return count;
}

/* Keep a sample, unless it lies before the origin or shares a tick with the last. */
static size_t keep(struct psim_saleae_file *file, double time_s, int64_t *tick)
{
	*tick = psim_saleae_file_tick(file, time_s);
	if (*tick <= file->last_tick)
		return 0;
	file->last_tick = *tick;
	return 1;
}

static ssize_t read_samples(struct psim_saleae_file *file, int64_t *ticks, float *volts,
			    GError **error)
{
	const struct psim_saleae_stretch *stretch = &file->stretch;
	const size_t count = MIN(stretch->count - file->used, PSIM_TRACE_BLOCK);
	size_t kept = 0;

	if (!take(file, volts, count * sizeof(float), error))
		return -1;
	psim_floats_from_le(volts, count);
	for (size_t i = 0; i < count; i++, file->used++) {
		volts[kept] = volts[i];
		kept += keep(file, stretch->begin_s + (double)file->used / stretch->rate_hz,
			     &ticks[kept]);
	}
	return (ssize_t)kept;
}

/* Move on to the next stretch, with a NAN unless it follows at once. */
static ssize_t end_samples(struct psim_saleae_file *file, int64_t *tick, float *volts,
			   GError **error)
{
	const struct psim_saleae_stretch last = file->stretch;
	const gboolean was_in_stretch = file->in_stretch;

	file->in_stretch = file->stretches_left > 0;
	if (file->in_stretch && !next_stretch(file, error))
		return -1;
	if (!was_in_stretch ||
	    (file->in_stretch && file->stretch.begin_s < last.end_s + 0.5 / last.rate_hz))
		return 0;
	*volts = NAN;
	return (ssize_t)keep(file, last.end_s, tick);
}

ssize_t psim_saleae_file_volts(void *data, int64_t ticks[PSIM_TRACE_BLOCK],
			       float volts[PSIM_TRACE_BLOCK], GError **error)
{
	struct psim_saleae_file *file = data;
	ssize_t count = 0;

	while (!count && (file->in_stretch || file->stretches_left))
		count = file->used < file->stretch.count ? read_samples(file, ticks, volts, error)
							 : end_samples(file, ticks, volts, error);
	return count;
}
