#include "result/light.h"

struct psim_light *psim_light_new(void)
{
	static const struct psim_spread none = { NAN, NAN, NAN };
	struct psim_light *light = g_new(struct psim_light, 1);

	*light = (struct psim_light){
		.vbrt_v = NAN,
		.vinb_v = NAN,
		.current_a = none,
		.luminance_cd_m2 = none,
		.supply_a = none,
		.voltage_v = NAN,
		.drive_hz = NAN,
		.line_hz = NAN,
		.beat = { NAN, NAN, NAN, NAN },
		.pulse_hz = NAN,
		.pulse_duty_percent = NAN,
		.mean_luminance_cd_m2 = NAN,
	};
	return light;
}

struct psim_spread psim_light_power_w(const struct psim_light *light)
{
	if (isnan(light->vinb_v))
		return (struct psim_spread){ NAN, light->current_a.typ * light->voltage_v, NAN };
	return (struct psim_spread){ NAN, light->supply_a.typ * light->vinb_v,
				     light->supply_a.max * light->vinb_v };
}

void psim_light_free(struct psim_light *light)
{
	g_clear_pointer(&light->steps, g_array_unref);
	g_free(light);
}
