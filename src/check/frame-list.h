/* The result's list of frames. */
#ifndef PSIM_CHECK_FRAME_LIST_H
#define PSIM_CHECK_FRAME_LIST_H

#include "model/scan.h"
#include "result/result.h"

/* List frames past PSIM_FRAMES_LISTED too, and keep the first few distinct pictures. */
void psim_frame_list_keep_all(struct psim_result *result);
struct psim_frame_summary psim_frame_list_add(struct psim_result *result,
					      const struct psim_frame *frame, uint32_t crc32);

#endif
