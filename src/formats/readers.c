/* Which reader a file belongs to. */
#include "formats/reader.h"

#include "base/text.h"

static GPtrArray *all_readers(void)
{
	const struct psim_reader *const *const tables[] = { psim_binary_readers,
							    psim_text_readers };
	GPtrArray *readers = g_ptr_array_new();

	for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
		for (const struct psim_reader *const *reader = tables[i]; *reader; reader++)
			g_ptr_array_add(readers, (void *)*reader);
	return readers;
}

static const struct psim_reader *by_name(const GPtrArray *readers, const char *name, GError **error)
{
	g_autofree const char **names = g_new0(const char *, readers->len + 1);

	for (unsigned int i = 0; i < readers->len; i++)
		names[i] = ((const struct psim_reader *)readers->pdata[i])->name;

	const int index = psim_text_choose(name, names, error);

	if (index < 0)
		psim_error_prefix(error, "--format: ");
	return index < 0 ? NULL : readers->pdata[index];
}

const struct psim_reader *psim_reader_choose(struct psim_input *input, const char *name,
					     GError **error)
{
	g_autoptr(GPtrArray) readers = all_readers();

	if (input->kind != PSIM_INPUT_FOLDER && !input->head_size) {
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "%s: empty (it ends at offset 0); save or export the capture again",
			       input->name);
		return NULL;
	}
	if (name)
		return by_name(readers, name, error);
	if (psim_reader_refuse_closed(input, error))
		return NULL;
	for (unsigned int i = 0; i < readers->len; i++) {
		const struct psim_reader *reader = readers->pdata[i];

		if (reader->recognise && reader->recognise(input))
			return reader;
	}
	if (input->kind == PSIM_INPUT_FOLDER)
		psim_error_set(
			error, PSIM_ERROR_CAPTURE,
			"%s: a folder with no digital_N.bin or analog_N.bin; give a capture file, or a Saleae binary export",
			input->name);
	else
		psim_error_set(
			error, PSIM_ERROR_CAPTURE,
			"%s: no known capture format starts as this does at offset 0; export .sr, VCD or CSV, or for raw samples give --format binary --channels N --samplerate RATE",
			input->name);
	return NULL;
}
