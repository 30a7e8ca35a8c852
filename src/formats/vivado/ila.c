/* Vivado ILA captures: a zip whose member waveform.csv is the same as Vivado's CSV export. */
#include "formats/csv/csv.h"
#include "formats/zip/archive.h"

#define MEMBER "waveform.csv"

struct ila {
	struct psim_archive *archive;
	struct psim_chain *chain;
	struct psim_input *table;
	void *csv;
};

static gboolean ila_recognise(struct psim_input *input)
{
	return psim_archive_input_has(input, MEMBER);
}

/* A corrupt member may first show as a bad record, or not at all, so its CRC has the last word. */
static gboolean verify_crc(const struct ila *ila, gboolean done, GError **error)
{
	GError *cause = NULL;

	if (psim_chain_finish(ila->chain, TRUE, &cause))
		return done;
	g_clear_error(error);
	return psim_reader_outcome(cause, error);
}

static void ila_close(void *state)
{
	struct ila *ila = state;

	g_clear_pointer(&ila->csv, psim_csv_reader.close);
	g_clear_pointer(&ila->table, psim_input_free);
	g_clear_pointer(&ila->chain, psim_chain_free);
	g_clear_pointer(&ila->archive, psim_archive_free);
	g_free(ila);
}

typedef struct ila ila_state;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(ila_state, ila_close)

static void *ila_open(struct psim_input *input, const struct psim_options *options,
		      struct psim_header *header, GError **error)
{
	g_autoptr(ila_state) ila = g_new0(struct ila, 1);
	g_autofree char *name = g_strconcat(input->name, ": " MEMBER, NULL);

	ila->archive = psim_archive_open(input, error);
	ila->chain = ila->archive ? psim_chain_single(ila->archive, MEMBER, error) : NULL;
	ila->table = ila->chain ? psim_input_new(name, psim_chain_read, ila->chain, error) : NULL;
	ila->csv = ila->table ? psim_csv_reader.open(ila->table, options, header, error) : NULL;
	if (ila->csv)
		return g_steal_pointer(&ila);
	if (ila->table)
		verify_crc(ila, FALSE, error);
	return NULL;
}

static gboolean ila_read(void *state, struct psim_collector *collector, GError **error)
{
	const struct ila *ila = state;

	return verify_crc(ila, psim_csv_reader.read(ila->csv, collector, error), error);
}

const struct psim_reader psim_ila_reader = {
	.name = "ila",
	.recognise = ila_recognise,
	.open = ila_open,
	.read = ila_read,
	.close = ila_close,
};
