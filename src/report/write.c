/* Which forms each kind of result has. */
#include "report/report.h"

#include "base/outfile.h"

typedef void (*writer_func)(struct psim_report *report);

static void pasted_text(struct psim_report *report)
{
	if (report->result->text)
		g_string_append(report->text, report->result->text);
}

static writer_func writer_for(const struct psim_result *result, enum psim_output output)
{
	static const writer_func texts[] = {
		[PSIM_RESULT_CHECK] = psim_report_check,
		[PSIM_RESULT_INFO] = psim_report_info,
		[PSIM_RESULT_MEASURE] = psim_report_measure,
		[PSIM_RESULT_BACKLIGHT] = psim_report_backlight,
		[PSIM_RESULT_PANEL] = psim_report_panel,
		[PSIM_RESULT_CATALOG] = psim_report_catalog,
		[PSIM_RESULT_REGRESSION] = psim_report_regression,
		[PSIM_RESULT_CALIBRATION] = psim_report_calibration,
		[PSIM_RESULT_TEXT] = pasted_text,
	};
	const enum psim_result_kind kind = result->kind;
	const gboolean is_check =
		kind == PSIM_RESULT_CHECK || (kind == PSIM_RESULT_MEASURE && result->rows);

	switch (output) {
	case PSIM_OUTPUT_TEXT:
	case PSIM_OUTPUT_COLOUR_TEXT:
		return result->text ? pasted_text : texts[kind];
	case PSIM_OUTPUT_JSON:
		return psim_report_has_json(kind) ? psim_report_json : NULL;
	case PSIM_OUTPUT_JUNIT:
		return is_check || kind == PSIM_RESULT_REGRESSION ? psim_report_junit : NULL;
	case PSIM_OUTPUT_HTML:
		return is_check && result->check->detailed ? psim_report_html : NULL;
	case PSIM_OUTPUT_SVG:
		return kind == PSIM_RESULT_BACKLIGHT ? psim_report_svg : NULL;
	default:
		return NULL;
	}
}

static const struct psim_image *picture_of(const struct psim_result *result,
					   enum psim_output output)
{
	const enum psim_view view =
		result->kind == PSIM_RESULT_MEASURE ? PSIM_VIEW_RASTER : PSIM_VIEW_DATA;

	if (!result->check)
		return NULL;
	return output == PSIM_OUTPUT_PNG ? result->check->views[view] : result->check->difference;
}

static GBytes *picture_bytes(const struct psim_result *result, enum psim_output output,
			     GError **error)
{
	const struct psim_image *image = picture_of(result, output);
	/* Pixels never received are transparent, so a capture with no frame still has its picture.
	 */
	g_autoptr(psim_image) blank =
		!image && result->kind == PSIM_RESULT_CHECK &&
				(output == PSIM_OUTPUT_PNG ||
				 result->rows[PSIM_ROW_PICTURE_MATCH].reported)
			? psim_image_new((uint32_t)result->panel->width,
					 (uint32_t)result->panel->height)
			: NULL;

	if (image || blank)
		return psim_png_encode(image ? image : blank, error);
	psim_error_set(error, PSIM_ERROR_USAGE, "there is no picture to write; %s",
		       output == PSIM_OUTPUT_PNG ? "set the option \"details\" first"
						 : "give the expected one with --expect");
	return NULL;
}

GBytes *psim_result_bytes(const struct psim_result *result, enum psim_output output, GError **error)
{
	g_return_val_if_fail(result, NULL);

	if (output == PSIM_OUTPUT_PNG || output == PSIM_OUTPUT_DIFF_PNG)
		return picture_bytes(result, output, error);

	const writer_func writer = writer_for(result, output);

	if (!writer) {
		psim_error_set(error, PSIM_ERROR_USAGE,
			       "this result has no such form; see panelsim(3)");
		return NULL;
	}

	struct psim_report report = { result, g_string_new(NULL),
				      output == PSIM_OUTPUT_COLOUR_TEXT };

	writer(&report);
	return g_string_free_to_bytes(report.text);
}

gboolean psim_result_write(const struct psim_result *result, enum psim_output output,
			   const char *path, GError **error)
{
	g_return_val_if_fail(result && path, FALSE);

	g_autoptr(GBytes) bytes = psim_result_bytes(result, output, error);

	if (!bytes)
		psim_error_prefix(error, "%s: ", path);
	return bytes && psim_outfile_save(path, result->inputs, g_bytes_get_data(bytes, NULL),
					  g_bytes_get_size(bytes), error);
}

char *psim_result_remarks(const struct psim_result *result)
{
	g_return_val_if_fail(result, NULL);

	struct psim_report report = { result, g_string_new(NULL), FALSE };

	if (result->text || result->kind == PSIM_RESULT_TEXT)
		psim_report_notes(&report);
	return g_string_free(report.text, FALSE);
}
