/* The list of dialects. */
#include "videomode/dialect.h"

/* Each is psim_NAME_dialect, from dialects/. The first is the default. */
/* clang-format off */
#define DIALECTS(X) \
	X(devicetree) X(modeline) X(fb_modes) X(raspberry_pi) X(esp_idf) X(stm32_ltdc) \
	X(arduino_gfx) X(lovyangfx) X(esphome) X(circuitpython) X(zephyr) X(zephyr_ltdc) X(tilcdc) \
	X(cubemx) X(elcdif) X(drm_display_mode) X(display_timing) X(fb_videomode)
/* clang-format on */

#define DECLARE(name) extern const struct psim_dialect psim_##name##_dialect;
#define ADDRESS(name) &psim_##name##_dialect,

DIALECTS(DECLARE)

static const struct psim_dialect *const dialects[] = { DIALECTS(ADDRESS) NULL };

const struct psim_dialect *psim_dialect_at(size_t index)
{
	return index < G_N_ELEMENTS(dialects) ? dialects[index] : NULL;
}

const char *psim_dialect_name(const struct psim_dialect *dialect)
{
	return dialect->name;
}

static void *list_names(void *unused G_GNUC_UNUSED)
{
	static const char *names[G_N_ELEMENTS(dialects)];

	for (size_t i = 0; dialects[i]; i++)
		names[i] = dialects[i]->name;
	return names;
}

const char *const *psim_dialect_names(void)
{
	static GOnce names = G_ONCE_INIT;

	return g_once(&names, list_names, NULL);
}

const char *psim_setting_name(enum psim_setting setting, const struct psim_dialect *dialect)
{
	/* Advice gives a count or MHz, which does not belong in a sum, or in kHz or ps. */
	const gboolean differs = setting == PSIM_SETTING_CLOCK
					 ? dialect->clock_unit != PSIM_CLOCK_HZ
					 : dialect->sums && !psim_setting_is_flag(setting);

	return dialect->keys[setting] && !differs ? dialect->keys[setting]
						  : psim_setting_description(setting);
}
