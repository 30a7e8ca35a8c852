/* What a format provides, and the drafts in which its reader collects what it finds. */
#ifndef PSIM_VIDEOMODE_DIALECT_H
#define PSIM_VIDEOMODE_DIALECT_H

#include "base/text.h"
#include "videomode/syntax/code.h"
#include "videomode/config.h"

#include <inttypes.h>

/* Dialects deal in one number for each setting: Hz, a count, or a flag of 0 or 1 as they write it.
 */
#define PSIM_UNSTATED (-1)

struct psim_value {
	int64_t min;
	int64_t typical;
	int64_t max;
	uint32_t line; /* 0 if it is not given. */
};

/* One timing in the text. Its error counts only if the timing does. */
struct psim_draft {
	const struct psim_dialect *dialect;
	uint32_t line;
	struct psim_value values[PSIM_SETTING_COUNT];
	uint32_t branch; /* As a token's, of the first value that came from one. */
	gboolean has_branch;
	gboolean absent_flags_are_clear;
	gboolean may_be_prose; /* If it is incomplete, it gives way to any other timing. */
	GPtrArray *notes;
	char *error;
	uint32_t error_line;
};

#define PSIM_MAX_DRAFTS 4096

struct psim_search {
	const struct psim_paste *paste;
	struct psim_code *code;
	const struct psim_dialect *dialect; /* The one being looked for. */
	GPtrArray *drafts;
};

struct psim_printout {
	GString *text;
	GPtrArray *notes;
	const char *name; /* Letters, digits and "._-". */
	int64_t values[PSIM_SETTING_COUNT];
};

struct psim_dialect {
	const char *name; /* For --as and reports. */
	const char *description; /* What a user is asked to give: "an X modeline". */
	/* Its word for each setting. NULL for a flag that it cannot state. */
	const char *keys[PSIM_SETTING_COUNT];
	struct psim_timing cleared; /* The polarities and the edge that flags of 0 stand for. */
	gboolean absent_flags_are_clear;
	gboolean counts_are_sums;
	const char *caveat; /* Noted on reading and on printing. May be NULL. */
	void (*read)(struct psim_search *search);
	void (*print)(struct psim_printout *out);
};

/* In plain words: "the horizontal back porch". */
const char *psim_setting_description(enum psim_setting setting);
/* The setting that has this key in any letter case, or PSIM_SETTING_COUNT. */
enum psim_setting psim_dialect_find(const struct psim_dialect *dialect, const char *key,
				    size_t length);

/* The search owns it. Past PSIM_MAX_DRAFTS, where the text is refused, one draft serves for all. */
struct psim_draft *psim_draft_new(struct psim_search *search, uint32_t line);
void psim_draft_free(void *draft);
/* Only the first error is kept. */
void psim_draft_fail(struct psim_draft *draft, uint32_t line, const char *format, ...)
	G_GNUC_PRINTF(3, 4);
void psim_draft_note(struct psim_draft *draft, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Refuse a scan that is not progressive, one clock to a pixel. @what is the text's word for it. */
void psim_draft_refuse_scan(struct psim_draft *draft, uint32_t line, const char *what);

void psim_draft_set(struct psim_draft *draft, enum psim_setting setting, int64_t value,
		    uint32_t line);
void psim_draft_set_range(struct psim_draft *draft, enum psim_setting setting,
			  struct psim_value value);
/* Refuse a timing of which a part depends on an #if. Call it for the key of each value. */
void psim_draft_check_branch(struct psim_draft *draft, const struct psim_token *key);
/* A whole number. On failure it is 0, and the draft has an error that names @what. */
int64_t psim_draft_read_word(struct psim_draft *draft, struct psim_paste_word word,
			     const char *what);

/* A list of numbers in a fixed order. */
struct psim_number_list {
	const char *usage; /* The list with names for its numbers. */
	size_t required;
	size_t count;
	/* PSIM_SETTING_COUNT for a number that is not a setting as it stands. */
	enum psim_setting settings[17];
};

/* Read the numbers from @word on into the draft and @numbers. Returns the word after them. */
struct psim_paste_word psim_draft_read_numbers(struct psim_draft *draft,
					       const struct psim_number_list *list,
					       struct psim_paste_word word, uint32_t line,
					       int64_t *numbers);
gboolean psim_draft_is_complete(const struct psim_draft *draft);
/* Turn running sums, which begin at @origin and add the parts in @order, into counts. */
void psim_draft_split_sums(struct psim_draft *draft, const enum psim_axis_part *order,
			   int64_t origin);
/* Give the draft an error if a count is missing or a value is out of range. */
void psim_draft_check(struct psim_draft *draft);

/* How a format's keys are written as members of a C structure. */
struct psim_structure {
	enum psim_setting (*find)(const struct psim_token *name);
	const struct psim_constant *constants;
	const char *nested; /* A member whose own members count as the structure's, or NULL. */
};

/* Add a draft for each structure that the code fills in. */
void psim_structure_read(struct psim_search *search, const struct psim_structure *structure);

#endif
