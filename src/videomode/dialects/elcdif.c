/* NXP's elcdif_rgb_mode_config_t, by the MCUXpresso SDK's fsl_elcdif.h. */
#include "videomode/dialect.h"

#define FLAGS PSIM_EXTRA(0)

/* The flags are bits of LCDIF_VDCTRL0. */
static const struct psim_constant constants[] = {
	{ "kELCDIF_HsyncActiveLow", "0", FLAGS, PSIM_SETTING_HSYNC_POLARITY, 0 },
	{ "kELCDIF_HsyncActiveHigh", "0x4000000", FLAGS, PSIM_SETTING_HSYNC_POLARITY, 1 },
	{ "kELCDIF_VsyncActiveLow", "0", FLAGS, PSIM_SETTING_VSYNC_POLARITY, 0 },
	{ "kELCDIF_VsyncActiveHigh", "0x8000000", FLAGS, PSIM_SETTING_VSYNC_POLARITY, 1 },
	{ "kELCDIF_DataEnableActiveLow", "0", FLAGS, PSIM_SETTING_ENAB_POLARITY, 0 },
	{ "kELCDIF_DataEnableActiveHigh", "0x1000000", FLAGS, PSIM_SETTING_ENAB_POLARITY, 1 },
	{ "kELCDIF_DriveDataOnFallingClkEdge", "0", FLAGS, PSIM_SETTING_DRIVE_EDGE, 0 },
	{ "kELCDIF_DriveDataOnRisingClkEdge", "0x2000000", FLAGS, PSIM_SETTING_DRIVE_EDGE, 1 },
	{ "kELCDIF_DataBus8Bit", .number = "0x400" },
	{ NULL },
};

static void read_elcdif(struct psim_search *search)
{
	const guint first = search->drafts->len;
	const struct psim_token *narrow = psim_structure_find(search, "dataBus", 0x400);

	psim_structure_read(search);
	for (guint i = first; narrow && i < search->drafts->len; i++)
		psim_draft_refuse_serial(search->drafts->pdata[i], narrow->line,
					 "kELCDIF_DataBus8Bit");
}

/* LCDIFv2 has the same members, with other senses: hence the mark. */
const struct psim_dialect psim_elcdif_dialect = {
	.name = "nxp-elcdif",
	.keys = { NULL, "panelWidth", "hfp", "hsw", "hbp", "panelHeight", "vfp", "vsw", "vbp",
		  "kELCDIF_HsyncActiveLow/High", "kELCDIF_VsyncActiveLow/High",
		  "kELCDIF_DataEnableActiveLow/High", "kELCDIF_DriveDataOnFalling/RisingClkEdge",
		  NULL, "polarityFlags" },
	.cleared = { PSIM_LEVELS(LOW, LOW, LOW, FALLING) },
	.defaults = { PSIM_LEVELS(LOW, LOW, LOW, FALLING) },
	.mark = "(?i)elcdif_",
	.read = read_elcdif,
	.scope = PSIM_SCOPE_PATH,
	.constants = constants,
	.clock_comment = "/* eLCDIF pixel clock:",
	.form = "/* $(name) */\n/* eLCDIF pixel clock: $(clock) Hz */\n"
		"const elcdif_rgb_mode_config_t config = {\n    .panelWidth = $(panelWidth),\n"
		"    .panelHeight = $(panelHeight),\n    .hsw = $(hsw),\n    .hfp = $(hfp),\n    .hbp = $(hbp),\n"
		"    .vsw = $(vsw),\n    .vfp = $(vfp),\n    .vbp = $(vbp),\n"
		"    .polarityFlags = $(polarityFlags),\n};",
};
