#include "result/query.h"

enum psim_verdict psim_result_verdict(const struct psim_result *result)
{
	g_return_val_if_fail(result, PSIM_NOT_MEASURED);
	return result->verdict;
}

enum psim_verdict psim_result_row_verdict(const struct psim_result *result, const char *id)
{
	enum psim_row_id row;

	g_return_val_if_fail(result && id, PSIM_NOT_MEASURED);
	if (!result->rows || !psim_row_find(id, &row, NULL) || !result->rows[row].reported)
		return PSIM_NOT_APPLICABLE;
	return result->rows[row].verdict;
}

struct psim_reading psim_reading_of(const struct psim_result *result, enum psim_row_id id,
				    const struct psim_measurement *measurement)
{
	const struct psim_place place =
		measurement->placed ? measurement->place : (struct psim_place){ -1, -1, -1 };

	return (struct psim_reading){
		.row = psim_row_types[id].id,
		.unit = psim_row_types[id].unit,
		.pin = measurement->pin == PSIM_PIN_NONE ? NULL : psim_pin_name(measurement->pin),
		.value = measurement->value,
		.min = measurement->min,
		.max = measurement->max,
		.time_s = psim_result_seconds(result, measurement->tick),
		.frame = place.frame,
		.line = place.line,
		.clock = place.clock,
	};
}

struct psim_frame_info psim_frame_info_of(const struct psim_result *result,
					  const struct psim_frame_summary *frame,
					  const struct psim_image *image)
{
	return (struct psim_frame_info){ frame->index,
					 psim_result_seconds(result, frame->tick),
					 frame->complete,
					 frame->crc32,
					 result->panel->width,
					 result->panel->height,
					 image ? (const uint8_t *)image->pixels : NULL };
}

const char *psim_result_row_id(const struct psim_result *result, unsigned int index)
{
	g_return_val_if_fail(result, NULL);

	for (enum psim_row_id id = 0; result->rows && id < PSIM_ROW_COUNT; id++)
		if (result->rows[id].reported && !index--)
			return psim_row_types[id].id;
	return NULL;
}

gboolean psim_result_row(const struct psim_result *result, const char *id,
			 struct psim_row_info *row, GError **error)
{
	enum psim_row_id found;

	g_return_val_if_fail(result && id && row, FALSE);
	if (!psim_row_find(id, &found, error))
		return FALSE;
	*row = (struct psim_row_info){ psim_row_types[found].unit,
				       PSIM_NOT_APPLICABLE,
				       NAN,
				       NAN,
				       NAN,
				       NAN,
				       NAN,
				       NAN,
				       .violations = 0 };
	if (!result->rows || !result->rows[found].reported)
		return TRUE;

	const struct psim_row *own = &result->rows[found];
	const struct psim_limit *limit = psim_result_limit(result, found);

	*row = (struct psim_row_info){
		.unit = row->unit,
		.verdict = own->verdict,
		.limit_min = own->count ? own->worst[0].min : psim_bound_value(&limit->min, NULL),
		.limit_max = own->count ? own->worst[0].max : psim_bound_value(&limit->max, NULL),
		.measured_min = own->min,
		.measured_max = own->max,
		.uncertainty = own->uncertainty,
		.margin = own->count ? own->worst[0].margin : NAN,
		.violations = own->violations,
		.reason = own->reason,
	};
	for (unsigned int i = result->findings->len; i-- > 0;)
		if (g_array_index(result->findings, struct psim_finding, i).rows & PSIM_SET(found))
			row->finding = g_array_index(result->findings, struct psim_finding, i).id;
	return TRUE;
}

gboolean psim_result_worst(const struct psim_result *result, const char *id, unsigned int index,
			   struct psim_reading *reading)
{
	enum psim_row_id row;

	g_return_val_if_fail(result && id && reading, FALSE);
	if (!result->rows || !psim_row_find(id, &row, NULL) || !result->rows[row].reported ||
	    index >= result->rows[row].worst_count)
		return FALSE;
	*reading = psim_reading_of(psim_result_source(result, row), row,
				   &result->rows[row].worst[index]);
	return TRUE;
}

gboolean psim_result_finding(const struct psim_result *result, unsigned int index,
			     struct psim_finding_info *finding)
{
	g_return_val_if_fail(result && finding, FALSE);
	if (index >= result->findings->len)
		return FALSE;

	const struct psim_finding *own =
		&g_array_index(result->findings, struct psim_finding, index);

	*finding = (struct psim_finding_info){ own->id, own->evidence, own->remedy };
	return TRUE;
}

gboolean psim_result_frame(const struct psim_result *result, unsigned int index,
			   struct psim_frame_info *frame)
{
	g_return_val_if_fail(result && frame, FALSE);
	if (!result->check || index >= result->check->frames->len)
		return FALSE;

	const struct psim_frame_summary *own =
		&g_array_index(result->check->frames, struct psim_frame_summary, index);

	*frame = psim_frame_info_of(result, own,
				    own->index == result->check->shown_frame
					    ? result->check->views[PSIM_VIEW_DATA]
					    : NULL);
	return TRUE;
}

const char *psim_result_coverage(const struct psim_result *result, gboolean proven,
				 unsigned int index)
{
	g_return_val_if_fail(result, NULL);
	if (!result->check)
		return NULL;
	PSIM_EACH_PIN (pin, proven ? result->check->proven_pins : result->check->unproven_pins)
		if (!index--)
			return psim_pin_name(pin);
	return NULL;
}
