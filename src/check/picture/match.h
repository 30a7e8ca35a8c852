/* The row picture.match: each frame against the expected picture. */
#ifndef PSIM_CHECK_PICTURE_MATCH_H
#define PSIM_CHECK_PICTURE_MATCH_H

#include "check/log.h"
#include "check/picture/comparison.h"

/* How the panel placed a frame. */
struct psim_placing {
	enum psim_enab_mode mode;
	uint32_t mirroring;
};

struct psim_picture_match {
	struct psim_log *log;
	const struct psim_image *expected;
	uint32_t bits; /* Those that are probed, of 0xBBGGRR. */
	uint8_t tolerance; /* In levels. */
	uint64_t whole_frames; /* Of those that were compared; */
	uint64_t alike_frames; /* and those that had as many wrong pixels, from the same one on, as
				  the one before. */
	struct psim_difference last;

	/* The first frame that differs; until then, the first that does not. */
	struct psim_image *shown;
	int shown_rank;
	int64_t shown_index;
	gboolean shown_whole;
	gboolean shown_proven;
	struct psim_placing placing;
};

/* It must have the size of @panel, unless that is NULL. */
struct psim_image *psim_picture_match_load(const char *path, const struct psim_panel *panel,
					   GError **error);

/* @expected may be NULL, and must outlive it. */
struct psim_picture_match *
psim_picture_match_new(struct psim_log *log, const struct psim_image *expected, uint8_t tolerance);
void psim_picture_match_frame(struct psim_picture_match *match, const struct psim_frame *frame);
/* Where the frame that is kept differs. NULL if there is nothing to compare. */
struct psim_image *psim_picture_match_difference(const struct psim_picture_match *match);
void psim_picture_match_free(struct psim_picture_match *match);

static inline struct psim_comparison
psim_picture_match_comparison(const struct psim_picture_match *match)
{
	return (struct psim_comparison){ match->shown,
					 match->expected,
					 match->bits,
					 match->shown_whole,
					 (uint8_t)(1 << (PSIM_MAX_COLOUR_BITS -
							 match->log->panel->colour_bits)),
					 match->tolerance };
}

static inline uint32_t psim_picture_bits(const struct psim_log *log)
{
	return ((uint32_t)log->bus->probed & PSIM_DATA & ~log->bus->spare)
	       << (PSIM_MAX_COLOUR_BITS - log->panel->colour_bits);
}

#endif
