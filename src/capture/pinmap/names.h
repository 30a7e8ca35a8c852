/* What a channel's name says about the pin that it is on. */
#ifndef PSIM_CAPTURE_PINMAP_NAMES_H
#define PSIM_CAPTURE_PINMAP_NAMES_H

#include "base/pin.h"

struct psim_name_match {
	enum psim_pin pin; /* For a colour, its bit 0. */
	int32_t number; /* The bit in a colour's name, as in "LCD_R3"; else -1. */
	gboolean plain; /* "clk" is, where "lcd_clk" and "PCLK" speak of a display. */
	gboolean doubtful; /* Only a letter makes it a colour, as in "data_r". */
};

struct psim_name_match psim_name_match(const char *name, uint32_t width);
/* The N of a name that says nothing, such as "D3", "Channel 3" or "3"; else -1. */
int32_t psim_name_number(const char *name);
/* As "LCD_EN", which is as often a supply's switch as it is ENAB. */
gboolean psim_name_is_enable(const char *name);
/* The capital of a name such as "A3", which may be a pod's; else 0. */
char psim_name_pod(const char *name);
/* What follows the scopes. */
const char *psim_name_leaf(const char *name);
/* How many scopes there are. */
unsigned int psim_name_depth(const char *name);
unsigned int psim_name_word_count(const char *name);

/* The words that are left of a name without those for its pin: "lcd" of "LCD_HSYNC_N". */
struct psim_name_stem {
	char **words; /* In lower case. Release them with g_strfreev(). */
	gboolean of_display;
	gboolean is_input;
	gboolean is_output;
};

/* A colour is given by its bit 0, and is @numbered as in "R3". */
struct psim_name_stem psim_name_stem(const char *name, enum psim_pin pin, gboolean numbered);

/* What a bus may carry, by its name. */
enum psim_bus_use {
	PSIM_BUS_OTHER, /* A position, a colour, or another device's signals. */
	PSIM_BUS_ANY,
	PSIM_BUS_SYNCS,
};

enum psim_bus_use psim_name_bus_use(const char *name);

#endif
