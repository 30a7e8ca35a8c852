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

#endif
