/* A video timing as a display controller is given it, and the formats it is written in. */
#ifndef PSIM_STIMULUS_TIMING_H
#define PSIM_STIMULUS_TIMING_H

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

enum psim_config_format {
	PSIM_CONFIG_DEVICETREE,
	PSIM_CONFIG_MODELINE,
	PSIM_CONFIG_FB_MODES,
	PSIM_CONFIG_RASPBERRY_PI,
	PSIM_CONFIG_ESP_IDF,
	PSIM_CONFIG_STM32_LTDC,
};

/* As --as takes them, in the order above; NULL-ended. */
extern const char *const psim_config_format_names[];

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

/* "hback-porch", "hbp", "the horizontal back porch". Never NULL. */
const char *psim_setting_name(enum psim_setting setting, enum psim_config_format format);

struct psim_config {
	enum psim_config_format format;
	struct psim_timing timing;
	struct psim_timing min; /* A devicetree's triplets; else the same as `timing`. */
	struct psim_timing max;
	GPtrArray *notes; /* Whole sentences: what was chosen, passed over or is not confirmed. */
};

/* Find the timing in pasted text, as psim_text_load() gives it. @name is for messages. */
struct psim_config *psim_config_parse(const char *text, const char *name, GError **error);
struct psim_config *psim_config_load(const char *path, GError **error);
void psim_config_free(struct psim_config *config);
PSIM_DEFINE_AUTO(psim_config, psim_config_free)

/*
 * Text ready to paste, which psim_config_parse() reads back, the clock included. @name labels the
 * mode and is made safe for the format. Caveats are added to @notes. The caller frees the text.
 */
char *psim_config_print(const struct psim_timing *timing, enum psim_config_format format,
			const char *name, GPtrArray *notes);

#endif
