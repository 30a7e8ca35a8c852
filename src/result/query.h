/* The public forms of what a result holds. */
#ifndef PSIM_RESULT_QUERY_H
#define PSIM_RESULT_QUERY_H

#include "result/result.h"

/* @measurement is of the row @id, and in the times of @result. */
struct psim_reading psim_reading_of(const struct psim_result *result, enum psim_row_id id,
				    const struct psim_measurement *measurement);
/* @image may be NULL. */
struct psim_frame_info psim_frame_info_of(const struct psim_result *result,
					  const struct psim_frame_summary *frame,
					  const struct psim_image *image);

#endif
