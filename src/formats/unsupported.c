#include "formats/unsupported.h"

#include "formats/zip/archive.h"

#include <string.h>

#define PACKED(tool, command) \
	"packed with " tool "; unpack it as it is read: " command " FILE | panelsim check -"

/* The bytes of a string literal, which may hold NUL. */
#define BYTES(text) text, sizeof(text) - 1

struct unsupported_format {
	const char *extension;
	const char *signature;
	size_t signature_size;
	size_t first_offset; /* Where the signature may start. */
	size_t last_offset;
	const char *advice;
};

static const struct unsupported_format formats[] = {
	{ ".logicdata", BYTES("\nData save2"), 1, 8,
	  "a Saleae Logic 1 session, whose format is unsupported; in Logic choose Options > Export Data, as CSV or VCD" },
	{ ".kvdat", BYTES("kvdat\0"), 0, PSIM_INPUT_HEAD_BYTES,
	  "a Kingst VIS session, whose format is unsupported; in KingstVIS choose Export Data, as CSV" },
	{ ".ghw", BYTES("GHDLwave\n"), 0, 0,
	  "a GHDL waveform; run the simulation with --vcd=FILE in place of --wave" },
	{ NULL, BYTES("\x04\x22\x4d\x18"), 0, 0, PACKED("lz4", "lz4 -dc") },
	{ NULL, BYTES("7z\xbc\xaf\x27\x1c"), 0, 0, PACKED("7-Zip", "7z e -so") },
	{ NULL, BYTES("Rar!\x1a\x07"), 0, 0, "a RAR archive; extract the capture from it" },
	{ NULL, BYTES("ustar\0"), 257, 257, "a tar archive; extract the capture from it" },
	{ NULL, BYTES("ustar  \0"), 257, 257, "a tar archive; extract the capture from it" },
};

static gboolean has_signature(const struct psim_input *input,
			      const struct unsupported_format *format)
{
	const size_t end = MIN(input->head_size, format->last_offset + format->signature_size);

	return end > format->first_offset &&
	       memmem(input->head + format->first_offset, end - format->first_offset,
		      format->signature, format->signature_size);
}

static const char *advice_by_signature(const struct psim_input *input)
{
	for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
		if (has_signature(input, &formats[i]))
			return formats[i].advice;
	return NULL;
}

static const char *advice_by_extension(const struct psim_input *input)
{
	const char *extension = strrchr(input->name, '.');

	for (size_t i = 0; extension && i < G_N_ELEMENTS(formats); i++)
		if (formats[i].extension &&
		    g_ascii_strcasecmp(extension, formats[i].extension) == 0)
			return formats[i].advice;
	return NULL;
}

static const char *advice_on_zip(const struct psim_archive *archive)
{
	if (psim_archive_has(archive, "xl/workbook.xml") ||
	    psim_archive_has(archive, "content.xml"))
		return "a spreadsheet; save it as CSV, with every digit of its times";
	return "a zip file, but not from sigrok, DSView, Logic 2 or Vivado; unzip it, and give the capture or the Saleae folder inside";
}

static gboolean refuse(const struct psim_input *input, const char *advice, GError **error)
{
	if (advice)
		psim_error_set(error, PSIM_ERROR_CAPTURE, "%s: %s", input->name, advice);
	return advice != NULL;
}

gboolean psim_unsupported_by_signature(const struct psim_input *input, GError **error)
{
	return !psim_archive_is_zip(input) && refuse(input, advice_by_signature(input), error);
}

gboolean psim_unsupported_by_name(struct psim_input *input, GError **error)
{
	if (input->kind != PSIM_INPUT_FOLDER && refuse(input, advice_by_extension(input), error))
		return TRUE;
	if (!psim_archive_is_zip(input))
		return FALSE;

	g_autoptr(psim_archive) archive = psim_archive_open(input, error);

	return !archive || refuse(input, advice_on_zip(archive), error);
}
