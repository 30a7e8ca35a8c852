/* A video timing as a display controller is given it. */
#ifndef PSIM_BASE_VIDEO_TIMING_H
#define PSIM_BASE_VIDEO_TIMING_H

#include "base/pin.h"

/* The largest active size, porch or sync width. */
#define PSIM_TIMING_MAX_COUNT 16383

/* In clocks, or in lines. The order on the wire is sync, back porch, active, front porch. */
struct psim_axis {
	int32_t active;
	int32_t front;
	int32_t sync;
	int32_t back; /* Without the sync. */
};

enum psim_polarity {
	PSIM_POLARITY_UNSTATED,
	PSIM_ACTIVE_LOW,
	PSIM_ACTIVE_HIGH,
};

/* The clock edge on which the source changes its pins. A panel should latch on the other. */
enum psim_drive_edge {
	PSIM_DRIVE_UNSTATED,
	PSIM_DRIVE_RISING,
	PSIM_DRIVE_FALLING,
};

struct psim_timing {
	double clock_hz; /* 0 if unstated. */
	struct psim_axis horizontal;
	struct psim_axis vertical;
	enum psim_polarity hsync;
	enum psim_polarity vsync;
	enum psim_polarity enab;
	enum psim_drive_edge drive;
};

static inline int32_t psim_axis_total(const struct psim_axis *axis)
{
	return axis->sync + axis->back + axis->active + axis->front;
}

/* The polarity of HSYNC, VSYNC or ENAB. */
static inline enum psim_polarity *psim_timing_polarity(struct psim_timing *timing,
						       enum psim_pin pin)
{
	if (pin == PSIM_PIN_ENAB)
		return &timing->enab;
	return pin == PSIM_PIN_HSYNC ? &timing->hsync : &timing->vsync;
}

static inline enum psim_polarity psim_timing_polarity_of(struct psim_timing timing,
							 enum psim_pin pin)
{
	return *psim_timing_polarity(&timing, pin);
}

/* The edge to change pins on, for a panel that latches on @edge. */
/* As reports spell them. Each is NULL for what is unstated. */
static inline const char *psim_polarity_name(enum psim_polarity polarity)
{
	static const char *const names[] = {
		[PSIM_ACTIVE_LOW] = "low", [PSIM_ACTIVE_HIGH] = "high"
	};

	return names[polarity];
}

static inline const char *psim_drive_edge_name(enum psim_drive_edge drive)
{
	static const char *const names[] = {
		[PSIM_DRIVE_RISING] = "rising", [PSIM_DRIVE_FALLING] = "falling"
	};

	return names[drive];
}

/* The edge that a source drives for; the falling one if that is unstated. */
static inline enum psim_clock_edge psim_latch_edge_for(enum psim_drive_edge drive)
{
	return drive == PSIM_DRIVE_FALLING ? PSIM_EDGE_RISING : PSIM_EDGE_FALLING;
}

static inline enum psim_drive_edge psim_drive_edge_for(enum psim_clock_edge edge)
{
	return edge == PSIM_EDGE_FALLING ? PSIM_DRIVE_RISING : PSIM_DRIVE_FALLING;
}

/* What a user can change, so that advice can use the format's own word for it. */
enum psim_setting {
	PSIM_SETTING_CLOCK,
	PSIM_SETTING_HACTIVE,
	PSIM_SETTING_HFRONT,
	PSIM_SETTING_HSYNC,
	PSIM_SETTING_HBACK,
	PSIM_SETTING_VACTIVE,
	PSIM_SETTING_VFRONT,
	PSIM_SETTING_VSYNC,
	PSIM_SETTING_VBACK,
	PSIM_SETTING_HSYNC_POLARITY,
	PSIM_SETTING_VSYNC_POLARITY,
	PSIM_SETTING_ENAB_POLARITY,
	PSIM_SETTING_DRIVE_EDGE,
	PSIM_SETTING_COUNT,
};

enum psim_axis_part {
	PSIM_AXIS_ACTIVE,
	PSIM_AXIS_FRONT,
	PSIM_AXIS_SYNC,
	PSIM_AXIS_BACK,
	PSIM_AXIS_PARTS,
};

/* An axis is known by the setting of its active size. */
static inline enum psim_setting psim_axis_setting(enum psim_setting axis, enum psim_axis_part part)
{
	static const enum psim_setting settings[PSIM_AXIS_PARTS][2] = {
		[PSIM_AXIS_ACTIVE] = { PSIM_SETTING_HACTIVE, PSIM_SETTING_VACTIVE },
		[PSIM_AXIS_FRONT] = { PSIM_SETTING_HFRONT, PSIM_SETTING_VFRONT },
		[PSIM_AXIS_SYNC] = { PSIM_SETTING_HSYNC, PSIM_SETTING_VSYNC },
		[PSIM_AXIS_BACK] = { PSIM_SETTING_HBACK, PSIM_SETTING_VBACK },
	};

	return settings[part][axis == PSIM_SETTING_VACTIVE];
}

static inline enum psim_setting psim_polarity_setting(enum psim_pin pin)
{
	if (pin == PSIM_PIN_ENAB)
		return PSIM_SETTING_ENAB_POLARITY;
	return pin == PSIM_PIN_HSYNC ? PSIM_SETTING_HSYNC_POLARITY : PSIM_SETTING_VSYNC_POLARITY;
}

/* Sets of settings. */
#define PSIM_SETTING_BIT(name) PSIM_BIT(PSIM_SETTING_##name)
#define PSIM_HORIZONTAL_SETTINGS                                                          \
	(PSIM_SETTING_BIT(HACTIVE) | PSIM_SETTING_BIT(HFRONT) | PSIM_SETTING_BIT(HSYNC) | \
	 PSIM_SETTING_BIT(HBACK))
#define PSIM_VERTICAL_SETTINGS                                                            \
	(PSIM_SETTING_BIT(VACTIVE) | PSIM_SETTING_BIT(VFRONT) | PSIM_SETTING_BIT(VSYNC) | \
	 PSIM_SETTING_BIT(VBACK))
#define PSIM_FLAG_SETTINGS                                                     \
	(PSIM_SETTING_BIT(HSYNC_POLARITY) | PSIM_SETTING_BIT(VSYNC_POLARITY) | \
	 PSIM_SETTING_BIT(ENAB_POLARITY) | PSIM_SETTING_BIT(DRIVE_EDGE))

static inline gboolean psim_setting_is_flag(enum psim_setting setting)
{
	return (PSIM_FLAG_SETTINGS & PSIM_BIT(setting)) != 0;
}

static inline gboolean psim_setting_is_count(enum psim_setting setting)
{
	return ((PSIM_HORIZONTAL_SETTINGS | PSIM_VERTICAL_SETTINGS) & PSIM_BIT(setting)) != 0;
}

#endif
