/* The list of readers, and which of them a file belongs to. */
#include "formats/reader.h"

#include "base/text.h"
#include "formats/unsupported.h"
#include "formats/zip/archive.h"

/*
 * Each is psim_NAME_reader. They are tried in this order: binary formats with a signature, then
 * ChronoVu's, which is known by its size, then text. CSV takes almost any text, so it is last.
 */
#define READERS(X)   \
	X(sr)        \
	X(dsl)       \
	X(ila)       \
	X(sal)       \
	X(fst)       \
	X(saleae)    \
	X(raw)       \
	X(logicport) \
	X(trace32)   \
	X(chronovu)  \
	X(vcd)       \
	X(csv)

#define DECLARE(name) extern const struct psim_reader psim_##name##_reader;
#define ADDRESS(name) &psim_##name##_reader,

READERS(DECLARE)

static const struct psim_reader *const readers[] = { READERS(ADDRESS) };

static const struct psim_reader *by_name(const char *name, GError **error)
{
	const char *names[G_N_ELEMENTS(readers) + 1] = { NULL };

	for (size_t i = 0; i < G_N_ELEMENTS(readers); i++)
		names[i] = readers[i]->name;

	const int index = psim_text_choose(name, names, error);

	if (index < 0)
		psim_error_prefix(error, "--format: ");
	return index < 0 ? NULL : readers[index];
}

static const struct psim_reader *by_content(struct psim_input *input)
{
	const gboolean zip = psim_archive_is_zip(input);

	for (size_t i = 0; i < G_N_ELEMENTS(readers); i++) {
		const struct psim_reader *reader = readers[i];

		if (reader->recognise && !(zip && reader->text) && reader->recognise(input))
			return reader;
	}
	return NULL;
}

const struct psim_reader *psim_reader_choose(struct psim_input *input, const char *name,
					     GError **error)
{
	if (input->kind != PSIM_INPUT_FOLDER && !input->head_size) {
		psim_error_set(error, PSIM_ERROR_CAPTURE,
			       "%s: empty (it ends at offset 0); save or export the capture again",
			       input->name);
		return NULL;
	}
	if (name)
		return by_name(name, error);
	if (psim_unsupported_by_signature(input, error))
		return NULL;

	const struct psim_reader *reader = by_content(input);

	if (reader || psim_unsupported_by_name(input, error))
		return reader;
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
