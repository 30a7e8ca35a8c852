/* What a format provides, and the drafts in which its reader collects what it finds. */
#ifndef PSIM_VIDEOMODE_DIALECT_H
#define PSIM_VIDEOMODE_DIALECT_H

#include "base/text.h"
#include "videomode/syntax/code.h"
#include "videomode/config.h"

#include <inttypes.h>

/* Dialects have one number for each setting: Hz, a count, or a flag of 0 or 1 as they write it. */
#define PSIM_UNSTATED (-1)

/* After its settings, a dialect may have keys that only its own code understands. */
#define PSIM_EXTRA(index) (PSIM_SETTING_COUNT + 1 + (index))
#define PSIM_KEY_COUNT PSIM_EXTRA(4)

/* For a struct psim_timing: the active levels of HSYNC, VSYNC and ENAB, and the driving edge. */
#define PSIM_LEVELS(h, v, e, edge) \
	.hsync = PSIM_ACTIVE_##h, PSIM_ACTIVE_##v, PSIM_ACTIVE_##e, PSIM_DRIVE_##edge

/* The libraries over ESP-IDF all keep its names for the porches and syncs, and its doubt. */
#define PSIM_ESP_COUNTS(width, height)                                               \
	width, "hsync_front_porch", "hsync_pulse_width", "hsync_back_porch", height, \
		"vsync_front_porch", "vsync_pulse_width", "vsync_back_porch"
#define PSIM_ESP_CAVEAT(rising) \
	rising " is taken to drive on the rising edge, for a panel that latches on the falling edge; ESP-IDF describes it both ways, and this reading is not confirmed on hardware."

struct psim_value {
	int64_t min;
	int64_t typical;
	int64_t max;
	uint32_t line; /* 0 if it is not given. */
};

/* One timing in the text. Its error counts only if the timing does. */
struct psim_draft {
	const struct psim_dialect *dialect;
	struct psim_code *code;
	uint32_t line;
	GString *names; /* What --select knows it by. A line end follows each. */
	struct psim_value values[PSIM_KEY_COUNT];
	struct psim_timing defaults; /* At first, the dialect's. */
	int32_t colour_bits; /* 0 if unstated. */
	uint32_t branch; /* As a token's, of the first value that came from one. */
	gboolean has_branch;
	gboolean is_spare; /* It counts only if it is selected. */
	gboolean may_be_prose; /* If it is incomplete, it gives way to any other timing. */
	GPtrArray *notes;
	char *error;
	uint32_t error_line;
};

#define PSIM_MAX_DRAFTS 4096

struct psim_search {
	const struct psim_paste *paste;
	struct psim_code *code;
	struct psim_code *python; /* The text as Python, once a dialect has asked for that. */
	const struct psim_dialect *dialect; /* The one being looked for. */
	GPtrArray *drafts;
};

struct psim_printout {
	GString *text;
	GPtrArray *notes;
	const char *name; /* Letters, digits and "._-". */
	int64_t values[PSIM_KEY_COUNT];
};

enum psim_clock_unit {
	PSIM_CLOCK_HZ,
	PSIM_CLOCK_KHZ,
	PSIM_CLOCK_PERIOD_PS,
};

/* Counts as running sums, which begin at @origin and add the parts in @order. */
struct psim_sums {
	enum psim_axis_part order[PSIM_AXIS_PARTS];
	int64_t origin;
};

extern const struct psim_sums psim_modeline_sums;

/* Which assignments in C make up one timing. */
enum psim_scope {
	PSIM_SCOPE_NONE,
	PSIM_SCOPE_PATH, /* Those through one path, and any that are set apart. */
	PSIM_SCOPE_FUNCTION, /* The same, but all of a function's paths are one. */
	PSIM_SCOPE_VARIABLE, /* One variable's only: other structures have the same members. */
	PSIM_SCOPE_PYTHON, /* One dict's or call's, and any porch or flag that is set apart. */
};

/* Values in a fixed order: a call's arguments, or an initialiser's. */
struct psim_call {
	const char *name; /* "{" for a list that starts with a string. NULL ends a table. */
	size_t required;
	size_t skipped; /* The values that come before those in @keys. */
	const char *keys; /* With spaces between; "-" for a value that does not matter. */
	gboolean continues; /* It adds to the timing of the call before. */
	const struct psim_timing *defaults; /* In place of the dialect's, or NULL. */
};

struct psim_dialect {
	const char *name; /* For --as and reports. */
	/* Its word for each setting, in their order. NULL for one that it cannot state. */
	const char *keys[PSIM_KEY_COUNT];
	struct psim_timing cleared; /* The polarities and the edge that flags of 0 stand for. */
	struct psim_timing defaults; /* What the driver has for what is left out; 0 if nothing. */
	enum psim_clock_unit clock_unit;
	const struct psim_sums *sums; /* Or NULL. */
	const char *caveat; /* Noted on reading and on printing. May be NULL. */
	const char *mark; /* A pattern without which a text is not of this dialect. May be NULL. */
	void (*read)(struct psim_search *search); /* NULL if another dialect's reader finds it. */

	/* For psim_structure_read(). Each may be left out. */
	enum psim_scope scope;
	const struct psim_constant *constants;
	const struct psim_call *calls;
	const char *nested; /* A member whose own members count as the structure's. */
	unsigned int (*find)(const struct psim_token *name); /* In place of a look at the keys. */
	const char *clock_comment; /* How the comment starts that carries a clock with no key. */
	void (*finish)(struct psim_draft *draft); /* What the driver makes of the values. */

	/*
	 * One of these. In the form, $(name) is the mode's name, $(clock) its clock, and $(KEY)
	 * that key's value. A line with $(key) and $(value) is repeated for the other keys. A line
	 * with an unstated value is left out.
	 */
	const char *form;
	void (*print)(struct psim_printout *out);
};

/* Hz, a count, or the value of a flag's enum; 0 if it is unstated. */
int64_t psim_timing_setting(const struct psim_timing *timing, enum psim_setting setting);
/* Hz from ps, or ps from Hz. */
int64_t psim_clock_reciprocal(int64_t value);
/* In plain words: "the horizontal back porch". */
const char *psim_setting_description(enum psim_setting setting);
/* The setting or extra that has this key in any letter case, or PSIM_SETTING_COUNT. */
enum psim_setting psim_dialect_find(const struct psim_dialect *dialect, const char *key,
				    size_t length);

/* The search owns it. Past PSIM_MAX_DRAFTS, where the text is refused, one draft serves for all. */
struct psim_draft *psim_draft_new(struct psim_search *search, uint32_t line);
void psim_draft_free(void *draft);
/* A name for --select, without its quotes. The last that is added is the one listed. */
void psim_names_add(GString *names, const char *name, size_t length);
gboolean psim_names_have(const char *names, const char *name, size_t length); /* In any case. */
void psim_draft_name(struct psim_draft *draft, struct psim_paste_word name);
void psim_draft_name_token(struct psim_draft *draft, const struct psim_token *name); /* Or NULL. */
/* Only the first error is kept. */
void psim_draft_fail(struct psim_draft *draft, uint32_t line, const char *format, ...)
	G_GNUC_PRINTF(3, 4);
void psim_draft_note(struct psim_draft *draft, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Refuse a scan that is not progressive, one clock to a pixel. @what is the text's word for it. */
void psim_draft_refuse_scan(struct psim_draft *draft, uint32_t line, const char *what);
void psim_draft_refuse_serial(struct psim_draft *draft, uint32_t line, const char *what);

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
/* Turn running sums into counts. */
void psim_draft_split_sums(struct psim_draft *draft);
/* Fill in the defaults, and give the draft an error if a value is missing or out of range. */
void psim_draft_check(struct psim_draft *draft);

/* Give a key the value of the C expression, or of the { min, typ, max }, that starts at @first. */
void psim_draft_evaluate(struct psim_draft *draft, unsigned int key,
			 const struct psim_token *first);
/* Set the flags whose constants are among the bits of @key's value. */
void psim_draft_read_bits(struct psim_draft *draft, unsigned int key);
/* Add a draft for each structure that the code fills in, and for each of the dialect's calls. */
void psim_structure_read(struct psim_search *search);
/* The calls alone. */
void psim_calls_read(struct psim_search *search);
/* The first assignment to @member that has this value; with NAN, the first of all. Or NULL. */
const struct psim_token *psim_structure_find(struct psim_search *search, const char *member,
					     double value);

/* Set the clock from text such as "25 MHz". */
void psim_draft_read_clock(struct psim_draft *draft, const char *text, uint32_t line);

/* The draft that counts. With @select, it must have that name, size or line. */
struct psim_config *psim_search_choose(const struct psim_search *search, const char *select,
				       GError **error);

#endif
