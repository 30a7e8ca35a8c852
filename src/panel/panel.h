/* A panel, as its file describes it. Numbers that a file leaves out are NAN, and counts -1. */
#ifndef PSIM_PANEL_PANEL_H
#define PSIM_PANEL_PANEL_H

#include "base/video-timing.h"
#include "panel/bound.h"

#define PSIM_PANEL_FORMAT 1
#define PSIM_PANEL_MAX_SIDE 4096

/* Which pins place the picture. */
enum psim_input_mode {
	PSIM_INPUT_ANY = -1, /* Not given or not known; or the panel has no modes. */
	PSIM_INPUT_DE,
	PSIM_INPUT_SYNC,
	PSIM_INPUT_SYNC_DE,
	PSIM_INPUT_MODE_COUNT,
};

extern const char *const psim_input_mode_names[];

struct psim_limit {
	gboolean listed; /* The file has the row's group, if only for a typical value. */
	const char *symbol; /* Both are "" if not given. */
	const char *source;
	struct psim_bound min;
	struct psim_bound max;
	double typ;
	struct psim_bound
		min_enab_low; /* The same as min and max, unless the file says otherwise. */
	struct psim_bound max_enab_low;
	struct psim_bound mins[PSIM_INPUT_MODE_COUNT]; /* Likewise. */
	struct psim_bound maxes[PSIM_INPUT_MODE_COUNT];
	struct psim_bound low_max; /* A logic input's levels; min and max are then absolute. */
	struct psim_bound high_min;
	struct psim_bound high_max;
	double absolute_max;
};

struct psim_spread {
	double min;
	double typ;
	double max;
};

enum psim_backlight_kind {
	PSIM_BACKLIGHT_NONE = -1,
	PSIM_BACKLIGHT_LED_DRIVER,
	PSIM_BACKLIGHT_LED_STRING,
	PSIM_BACKLIGHT_CFL,
};

/* A current at a voltage: the LEDs' at a VBRT, or the driver's at a VINB. */
struct psim_curve_point {
	double volts;
	struct psim_spread current_a;
};

struct psim_backlight {
	enum psim_backlight_kind kind;
	double rated_current_a; /* At which the luminance is given. */
	struct psim_spread luminance_cd_m2;
	struct psim_curve_point bright; /* The rest is for an LED driver. */
	struct psim_curve_point dim;
	struct psim_curve_point low_supply;
	struct psim_curve_point high_supply;
	double uniform_current_a;
};

struct psim_optics {
	gboolean listed;
	double xy[PSIM_COLOURS + 1][2]; /* CIE 1931: red, green, blue, white. */
	double contrast;
	double to_black_s; /* From 10 % to 90 % of the step. */
	double to_white_s;
	double gamma;
};

struct psim_assumption {
	const char *group;
	const char *key;
	const char *text;
};

struct psim_panel {
	struct psim_keyfile *file; /* Owns the strings. */
	struct psim_panel *family; /* NULL, or the one that this is made from, and shares with. */
	gboolean built_in;
	gboolean limitless; /* The user gave no panel, and this one takes the bus as it is. */
	const char *name;
	const char *description;
	const char *datasheet;
	const char *note; /* NULL, or what every report must say. */
	const char *connector;
	const char *pinout; /* Names from pin 1 on, with commas between. */
	int32_t width;
	int32_t height;
	int32_t colour_bits;

	uint64_t pins;
	uint32_t active_low; /* Syncs and ENAB that are active low; R/L and U/D that mirror when
				low. */
	uint32_t modes; /* A bit for each that it can be set to; 0 if there is no choice. */
	enum psim_input_mode usual_mode; /* When it gets the syncs and ENAB alike. */
	enum psim_input_mode mode; /* That psim_panel_in_mode() set. */
	enum psim_clock_edge latch_edge;
	gboolean edge_is_open; /* It may as well be the other, */
	const char *edge_chooser; /* as this pin or register says; NULL if it is just not known. */
	gboolean line_starts_after_pulse;
	gboolean frame_starts_on_next_line;
	gboolean rows_are_fixed; /* The picture starts at first_line, whatever ENAB does. */
	int32_t first_clock; /* Where the picture starts with no ENAB pulse; -1 if it needs one. */
	int32_t first_line;

	struct psim_limit limits[PSIM_ROW_COUNT];
	struct psim_backlight backlight;
	struct psim_optics optics;
	GArray *assumptions; /* struct psim_assumption */
};

/* @text is as psim_text_load() gives it. */
struct psim_panel *psim_panel_parse(const char *text, const char *path, GError **error);
/* With active-low syncs and an active-high ENAB. The caller then fits it to the bus. */
struct psim_panel *psim_panel_new_limitless(void);
/* Another reference, for psim_panel_free() to drop. */
struct psim_panel *psim_panel_ref(const struct psim_panel *panel);
/* The file of a panel that is not built in; else NULL. */
const char *psim_panel_path(const struct psim_panel *panel);
/* What --panel takes for it, quoted for a shell. The caller frees it. */
char *psim_panel_word(const struct psim_panel *panel);
/* Of an open clock edge: "chosen by" what, or "not known". The caller frees it. */
char *psim_panel_edge_choice(const struct psim_panel *panel);

/*
 * Each of these three makes a plain panel of one with a choice. In SYNC mode ENAB is dropped,
 * unless it @enab_marks where the source puts the picture.
 */
struct psim_panel *psim_panel_in_mode(const struct psim_panel *panel, enum psim_input_mode mode,
				      gboolean enab_marks);
/* For a bus whose ENAB is not seen: what no mode allows fails, and ENAB's rows stay open. */
struct psim_panel *psim_panel_in_any_mode(const struct psim_panel *panel);
struct psim_panel *psim_panel_on_edge(const struct psim_panel *panel, enum psim_clock_edge edge);
gboolean psim_panel_takes_mode(const struct psim_panel *panel, enum psim_input_mode mode,
			       GError **error);

/* What the file leaves out, of the PSIM_PANEL_TOPICS that a whole datasheet covers. Ends in NULL.
 */
#define PSIM_PANEL_TOPICS 10
size_t psim_panel_gaps(const struct psim_panel *panel, const char *gaps[PSIM_PANEL_TOPICS + 1]);

/* Whether the panel limits the row, so that reports have it. */
gboolean psim_panel_has_row(const struct psim_panel *panel, enum psim_row_id row);
/* The pins needed to measure @row on this panel. */
uint64_t psim_panel_row_pins(const struct psim_panel *panel, enum psim_row_id row);
/* The polarity with which the panel takes a sync or ENAB; unstated if it lacks the pin. */
enum psim_polarity psim_panel_polarity(const struct psim_panel *panel, uint32_t pin);
/* The shortest clock phase that the limits allow. NAN if they give no frequency. */
double psim_panel_shortest_phase_s(const struct psim_panel *panel);
/* The row's typical value; else @fallback brought within its limits, or with NAN their middle. */
double psim_panel_typical(const struct psim_panel *panel, enum psim_row_id row, double fallback);
/* Add to @list what is assumed of @key in @group, or of all its keys if @key is NULL. */
void psim_panel_assume(const struct psim_panel *panel, const char *group, const char *key,
		       GPtrArray *list);

/* Every panel that can be named, sorted. Files that cannot be read add a line to @problems. */
GPtrArray *psim_panel_catalog(GPtrArray *problems);
/* Their names, with commas between. The caller frees it. */
char *psim_panel_names(const GPtrArray *panels);

/* The parts of a panel file. */
gboolean psim_panel_read_limits(struct psim_panel *panel, GError **error);
gboolean psim_panel_read_modes(struct psim_panel *panel, GError **error);
gboolean psim_panel_read_light(struct psim_panel *panel, GError **error);
gboolean psim_panel_check_light(const struct psim_panel *panel, GError **error);

#endif
