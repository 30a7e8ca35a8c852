/* Saleae Logic 2 binary exports: a folder with a file for each channel, merged by time. */
#include "formats/saleae/saleae-file.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Each stays open. */
#define MAX_FILES 256
#define MAX_SPAN_DAYS 50

struct channel {
	uint64_t number;
	struct psim_saleae_file *file;
	gboolean tapped;
};

struct saleae {
	struct psim_input *input;
	struct psim_header *header;
	GPtrArray *channels; /* The digital ones first. */
	unsigned int digital_count;
};

/* N, from "digital_N.bin" or "analog_N.bin". */
static gboolean file_number(const char *name, uint64_t *number)
{
	if (!g_regex_match_simple("^(digital|analog)_[0-9]{1,9}\\.bin$", name,
				  G_REGEX_CASELESS | G_REGEX_RAW, 0))
		return FALSE;
	*number = g_ascii_strtoull(strchr(name, '_') + 1, NULL, 10);
	return TRUE;
}

/* The name of the folder's next channel file, or NULL. */
static const char *next_file(GDir *folder, uint64_t *number)
{
	const char *name;

	do
		name = folder ? g_dir_read_name(folder) : NULL;
	while (name && !file_number(name, number));
	return name;
}

static gboolean saleae_recognise(struct psim_input *input)
{
	if (input->kind != PSIM_INPUT_FOLDER)
		return psim_input_starts_with(input, PSIM_SALEAE_SIGNATURE);

	g_autoptr(GDir) folder = g_dir_open(input->name, 0, NULL);
	uint64_t number;

	return next_file(folder, &number) != NULL;
}

static void channel_free(void *data)
{
	struct channel *channel = data;

	psim_saleae_file_free(channel->file);
	g_free(channel);
}

static gboolean add_file(struct saleae *saleae, const char *path, const char *name, uint64_t number,
			 GError **error)
{
	struct psim_saleae_file *file = psim_saleae_file_open(path, name, error);

	if (!file)
		return FALSE;

	struct channel *channel = g_new0(struct channel, 1);

	channel->number = number;
	channel->file = file;
	g_ptr_array_add(saleae->channels, channel);
	saleae->digital_count += !file->analog;
	return TRUE;
}

static gboolean add_lone_file(struct saleae *saleae, GError **error)
{
	g_autofree char *name = g_path_get_basename(saleae->input->name);
	const char *path = psim_input_path(saleae->input, error);
	uint64_t number = 0;

	file_number(name, &number);
	return path && add_file(saleae, path, saleae->input->name, number, error);
}

static gboolean add_folder(struct saleae *saleae, GError **error)
{
	const char *path = saleae->input->name;
	g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
	uint64_t number = 0;

	for (const char *name; (name = next_file(folder, &number));) {
		g_autofree char *file = g_build_filename(path, name, NULL);

		if (saleae->channels->len == MAX_FILES)
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"%s: more than the limit of %d channel files; export fewer", path,
				MAX_FILES);
		if (!add_file(saleae, file, file, number, error))
			return FALSE;
	}
	return saleae->channels->len ||
	       PSIM_FAIL_WITH(
		       error, PSIM_ERROR_CAPTURE,
		       "%s: no digital_N.bin or analog_N.bin; give the folder that Logic 2 exported to",
		       path);
}

static int compare_channels(const void *left, const void *right)
{
	const struct channel *a = *(const struct channel *const *)left;
	const struct channel *b = *(const struct channel *const *)right;

	if (a->file->analog != b->file->analog)
		return a->file->analog - b->file->analog;
	if (a->number != b->number)
		return a->number < b->number ? -1 : 1;
	return strcmp(a->file->name, b->file->name);
}

static struct channel *channel_at(const struct saleae *saleae, unsigned int index)
{
	return saleae->channels->pdata[index];
}

static void name_channel(const struct saleae *saleae, const struct channel *channel)
{
	gboolean shared = FALSE;

	for (unsigned int i = 0; channel->file->analog && i < saleae->digital_count; i++)
		shared |= channel_at(saleae, i)->number == channel->number;

	g_autofree char *name = g_strdup_printf("Channel %" G_GUINT64_FORMAT "%s", channel->number,
						shared ? " (analog)" : "");

	psim_header_add_wire(saleae->header, name, channel->file->analog);
	if (saleae->input->kind == PSIM_INPUT_FOLDER)
		g_ptr_array_add(saleae->header->inputs, g_strdup(channel->file->name));
}

/* The digital channels set the origin and the rate, if there are any. */
static void describe_time(const struct saleae *saleae)
{
	struct psim_header *header = saleae->header;
	const unsigned int count =
		saleae->digital_count ? saleae->digital_count : saleae->channels->len;
	double largest_s = 0;

	header->stamps = PSIM_STAMPS_ROUNDED;
	header->tick = (struct psim_tick){ 1, (uint64_t)PSIM_SALEAE_TICKS_PER_S };
	header->origin_s = INFINITY;
	header->samplerate_hz = INFINITY;
	for (unsigned int i = 0; i < count; i++) {
		const struct psim_saleae_file *file = channel_at(saleae, i)->file;

		header->origin_s = MIN(header->origin_s, file->begin_s);
		header->samplerate_hz = MIN(header->samplerate_hz, file->rate_hz);
		largest_s = fmax(largest_s, fmax(fabs(file->begin_s), fabs(file->end_s)));
	}

	/* After an hour or so, a double's last digit is worth more than a tick. */
	const double digit_ticks = largest_s * DBL_EPSILON * PSIM_SALEAE_TICKS_PER_S;

	header->rounding_ticks = digit_ticks > 1 ? digit_ticks : 0;
}

static gboolean describe(const struct saleae *saleae, GError **error)
{
	g_ptr_array_sort(saleae->channels, compare_channels);
	describe_time(saleae);
	for (unsigned int i = 0; i < saleae->channels->len; i++) {
		struct psim_saleae_file *file = channel_at(saleae, i)->file;

		file->origin_s = saleae->header->origin_s;
		if (MAX(file->end_s - file->origin_s, file->origin_s - file->begin_s) >
		    MAX_SPAN_DAYS * 86400.0)
			return PSIM_FAIL_WITH(
				error, PSIM_ERROR_CAPTURE,
				"%s: offset 16: its times span more than the limit of %d days; export a shorter range",
				file->name, MAX_SPAN_DAYS);
		name_channel(saleae, channel_at(saleae, i));
	}
	return TRUE;
}

static void saleae_close(void *state)
{
	struct saleae *saleae = state;

	g_ptr_array_unref(saleae->channels);
	g_free(saleae);
}

typedef struct saleae saleae_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(saleae_state, saleae_close)

static void *saleae_open(struct psim_input *input, const struct psim_options *options G_GNUC_UNUSED,
			 struct psim_header *header, GError **error)
{
	g_autoptr(saleae_state) saleae = g_new0(struct saleae, 1);

	saleae->input = input;
	saleae->header = header;
	saleae->channels = g_ptr_array_new_with_free_func(channel_free);
	if ((input->kind == PSIM_INPUT_FOLDER ? add_folder : add_lone_file)(saleae, error) &&
	    describe(saleae, error))
		return g_steal_pointer(&saleae);
	return NULL;
}

/*
 * A digital file's end may lie beyond the range that was exported, so the earliest is the true
 * one. With no digital channel in use, the analog ones run to theirs.
 */
static int64_t find_end(const struct saleae *saleae, gboolean has_taps)
{
	int64_t digital_tick = saleae->digital_count ? INT64_MAX : 0;
	int64_t analog_tick = 0;

	for (unsigned int i = 0; i < saleae->channels->len; i++) {
		const struct channel *channel = channel_at(saleae, i);
		const int64_t tick = psim_saleae_file_tick(channel->file, channel->file->end_s);

		if (channel->file->analog)
			analog_tick = MAX(analog_tick, tick);
		else if (channel->tapped || !has_taps)
			digital_tick = MIN(digital_tick, tick);
	}
	return has_taps ? digital_tick : MAX(digital_tick, analog_tick);
}

static gboolean saleae_read(void *state, struct psim_collector *collector, GError **error)
{
	struct saleae *saleae = state;
	GError *cause = NULL;
	g_autoptr(psim_analog_merge) analog = psim_analog_merge_new(collector, &cause);
	void *files[MAX_FILES];

	for (unsigned int i = 0; i < saleae->digital_count; i++)
		files[i] = channel_at(saleae, i)->file;
	for (size_t i = 0; i < collector->tap_count; i++)
		channel_at(saleae, collector->taps[i].channel)->tapped = TRUE;
	for (unsigned int i = saleae->digital_count; i < saleae->channels->len; i++)
		psim_analog_merge_add(analog, i, psim_saleae_file_volts,
				      channel_at(saleae, i)->file);

	const struct psim_level_merge merge = { .name = saleae->input->name,
						.warnings = saleae->header->warnings,
						.read = psim_saleae_file_levels,
						.channels = files,
						.count = saleae->digital_count,
						.last_tick =
							find_end(saleae, collector->tap_count > 0),
						.fraction = &collector->fraction };

	if (psim_level_merge_run(&merge, collector, psim_analog_merge_collector(analog), &cause))
		psim_analog_merge_end(analog, merge.last_tick);
	return psim_reader_outcome(cause, error);
}

const struct psim_reader psim_saleae_reader = {
	.name = "saleae",
	.recognise = saleae_recognise,
	.open = saleae_open,
	.read = saleae_read,
	.close = saleae_close,
};
