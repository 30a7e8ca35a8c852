#include "check/frame-list.h"

#include "base/text.h"

#define DISTINCT_KEPT 8

void psim_frame_list_keep_all(struct psim_result *result)
{
	result->check->pictures = g_hash_table_new_full(NULL, NULL, NULL, g_free);
}

struct psim_frame_summary psim_frame_list_add(struct psim_result *result,
					      const struct psim_frame *frame, uint32_t crc32)
{
	static const char *const modes[] = {
		[PSIM_MODE_WITH_ENAB] = "enab", [PSIM_MODE_ENAB_LOW] = "fixed"
	};
	const struct psim_frame_summary summary = {
		frame->index,  frame->complete,		crc32,
		frame->pixels, frame->first.start.tick, modes[frame->mode],
	};

	result->check->frame_count += frame->complete != FALSE;
	if (result->check->frames->len < PSIM_FRAMES_LISTED || result->check->pictures)
		g_array_append_val(result->check->frames, summary);
	else if (frame->index == PSIM_FRAMES_LISTED)
		psim_text_add(result->notes,
			      "Every frame was checked, but only the first %d are listed.",
			      PSIM_FRAMES_LISTED);
	if (result->check->pictures && frame->complete &&
	    g_hash_table_size(result->check->pictures) < DISTINCT_KEPT &&
	    !g_hash_table_contains(result->check->pictures, GUINT_TO_POINTER(crc32)))
		g_hash_table_insert(result->check->pictures, GUINT_TO_POINTER(crc32),
				    psim_image_copy(frame->image));
	return summary;
}
