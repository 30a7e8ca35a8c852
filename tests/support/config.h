/* Timings in several dialects, and assertions on what is read from a text. */
#ifndef PSIM_SUPPORT_CONFIG_H
#define PSIM_SUPPORT_CONFIG_H

#include "base/text.h"
#include "support/dialect.h"
#include "support/test.h"

/* 640x480 at 60 Hz in each format, and as describe() gives it. */
#define VGA "640/16/96/48 480/10/2/33"
#define DT_H "hactive = <640>; hfront-porch = <16>; hsync-len = <96>; hback-porch = <48>;\n"
#define DT_V "vactive = <480>; vfront-porch = <10>; vsync-len = <2>; vback-porch = <33>;\n"
#define DT DT_H DT_V
#define DT_QVGA                                                                         \
	"hactive = <320>; hfront-porch = <20>; hsync-len = <30>; hback-porch = <38>;\n" \
	"vactive = <240>; vfront-porch = <4>; vsync-len = <3>; vback-porch = <15>;\n"
#define QVGA "320/20/30/38 240/4/3/15"
#define SUMS "640 656 752 800 480 490 492 525"
#define FB "geometry 640 480 640 480 16\ntimings 40000 48 16 33 10 96 2\n"
#define PI                                                                   \
	"dtoverlay=vc4-kms-dpi-generic,hactive=640,hfp=16,hsync=96,hbp=48\n" \
	"dtparam=vactive=480,vfp=10,vsync=2,vbp=33\n"
#define ESP                                                                                         \
	".h_res = 640, .hsync_front_porch = 16, .hsync_pulse_width = 96, .hsync_back_porch = 48,\n" \
	".v_res = 480, .vsync_front_porch = 10, .vsync_pulse_width = 2, .vsync_back_porch = 33,\n"
#define LTDC_H \
	"i.HorizontalSync = 95; i.AccumulatedHBP = 143; i.AccumulatedActiveW = 783; i.TotalWidth = 799;\n"
#define LTDC_V \
	"i.VerticalSync = 1; i.AccumulatedVBP = 34; i.AccumulatedActiveH = 514; i.TotalHeigh = 524;\n"

/* Hz, active/front/sync/back twice, then HSYNC, VSYNC, ENAB (Low, High) and the driving edge. */
static inline char *describe(const struct psim_timing *timing)
{
	const struct psim_axis *h = &timing->horizontal;
	const struct psim_axis *v = &timing->vertical;

	return psim_text_printf("%.0f %d/%d/%d/%d %d/%d/%d/%d %c%c%c%c", timing->clock_hz,
				h->active, h->front, h->sync, h->back, v->active, v->front, v->sync,
				v->back, "?LH"[timing->hsync], "?LH"[timing->vsync],
				"?LH"[timing->enab], "?RF"[timing->drive]);
}

static inline void assert_timing(const struct psim_timing *timing, const char *expected)
{
	g_autofree char *found = describe(timing);

	assert_string_equal(found, expected);
}

static inline struct psim_config *parse(const char *text)
{
	g_autoptr(GError) error = NULL;
	struct psim_config *config = psim_config_parse(text, "in", &error);

	assert_no_error(error);
	return config;
}

static inline void assert_reads(const char *text, const char *expected)
{
	g_autoptr(psim_config) config = parse(text);

	assert_timing(&config->timing, expected);
}

static inline void assert_notes(const char *text, const char *part)
{
	g_autoptr(psim_config) config = parse(text);

	g_ptr_array_add(config->notes, NULL);

	g_autofree char *notes = g_strjoinv("\n", (char **)config->notes->pdata);

	assert_contains(notes, part);
}

static inline void assert_refused(const char *text, const char *part)
{
	GError *error = NULL;

	assert_null(psim_config_parse(text, "in", &error));
	assert_error(&error, PSIM_ERROR_TIMING, part);
}

static inline struct psim_config *load(const char *path, const char *select)
{
	g_autoptr(GError) error = NULL;
	struct psim_config *config = psim_config_load(path, select, &error);

	assert_no_error(error);
	return config;
}

static inline void assert_selects(const char *text, const char *select, const char *expected)
{
	g_autoptr(psim_config) config = load(scratch_file("in", text), select);

	assert_timing(&config->timing, expected);
}

static inline void assert_select_refused(const char *text, const char *select, const char *part)
{
	GError *error = NULL;

	assert_null(psim_config_load(scratch_file("in", text), select, &error));
	assert_error(&error, PSIM_ERROR_TIMING, part);
}

#endif
