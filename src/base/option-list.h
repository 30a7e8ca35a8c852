/*
 * Every option, once. An entry makes the field of struct psim_options, the name that
 * psim_options_set() takes, and the flag of each command that it lists. One that both check and
 * regress take is also kept in expectation files.
 *
 * OPTION(type, field, name, commands, what the help calls its value, help, more of psim_option)
 */
/* clang-format off */

/* What is judged */
OPTION(INPUT, timing_path, "timing", JUDGES | GENERATE | TIMING, "FILE",
       "A configuration to judge; with a capture, to compare it with")
OPTION(TEXT, select, "select", JUDGES | GENERATE | TIMING, "NAME",
       "Which of its timings: a name, size or line, or a macro that an #if tests")
OPTION(INPUT, expect_path, "expect", JUDGES | SIGNOFF | INFO, "PNG",
       "The picture that was sent; adds the row picture.match")
OPTION(COUNT, picture_tolerance, "picture-tolerance", JUDGES | SIGNOFF, "LEVELS",
       "Let each colour differ from --expect by so many levels", RANGE(NUMBER, 0, 255),
       .needs = "expect")
OPTION(LIST, waivers, "waive", JUDGES | BACKLIGHT | SIGNOFF, "ID,...",
       "Show these rows or findings, but leave them out of the verdict")
OPTION(CHOICE, latch_edge, "latch-edge", JUDGES | RENDER | SIGNOFF, "EDGE",
       "The edge that latches, in place of the panel's", .choices = psim_clock_edge_names)
OPTION(CHOICE, input_mode, "input-mode", JUDGES | RENDER | SIGNOFF | GENERATE | TIMING, "MODE",
       "What the panel is strapped to, if it has several", .choices = psim_input_mode_names)
OPTION(SWITCH, trust_average, "trust-average", JUDGES | SIGNOFF, NULL,
       "Let the mean of many edges decide setup and hold")
OPTION(SWITCH, all_pins, "all-pins", JUDGES, NULL,
       "Pass only if setup and hold are proven on every pin")

/* How a capture is read */
OPTION(LIST, maps, "map", READS, "PIN=CHANNEL,...",
       "Channels for pins: CK=D0,HSYNC=!D1,'R[5:0]=lcd_d[17:12]'")
OPTION(LIST, ties, "tie", READS | GENERATE | TIMING | SIGNOFF, "PIN=LEVEL,...",
       "Pins that are wired but not probed: R/L=1,ENAB=0,VBRT=2.1V")
OPTION(INPUT, probes_path, "probes", READS | SIGNOFF, "FILE", "The map, the ties and the skew, saved in a file")
OPTION(QUANTITY, samplerate_hz, "samplerate", READS | GENERATE | CALIBRATE, "RATE",
       "The analyzer's rate, where the file does not state it", RANGE(SAMPLE_RATE, 1, 1e13))
OPTION(QUANTITY, resolution_s, "resolution", READS | CALIBRATE, "TIME",
       "How well times are known; 0 means exactly", RANGE(TIME, 0, 1))
OPTION(QUANTITY, skew_s, "skew", JUDGES | SIGNOFF, "TIME",
       "The most that the probes may move one edge against another", RANGE(TIME, 0, 1e-6))
OPTION(LIST, deskews, "deskew", READS, "PIN=TIME,...",
       "The delay that a pin's channel adds, to be taken off")
OPTION(QUANTITY, timebase_ppm, "timebase", JUDGES | SIGNOFF, "PPM",
       "How far the analyzer's crystal may be off; 100ppm by default", RANGE(PPM, 0, 1e5))
OPTION(QUANTITY, clock_hz, "clock", READS | GENERATE | TIMING | PLAN, "RATE",
       "The pixel clock, where the file has no real times", RANGE(FREQUENCY, 1e3, 1e10))
OPTION(QUANTITY, from_s, "from", READS | CALIBRATE, "TIME", "Start here, in the file's own time",
       RANGE(TIME, -1e9, 1e9))
OPTION(QUANTITY, to_s, "to", READS | CALIBRATE, "TIME", "Stop here", RANGE(TIME, -1e9, 1e9))
OPTION(TEXT, format, "format", READS | GENERATE | CALIBRATE, "NAME",
       "The capture's format, where its content does not show it")
OPTION(COUNT, channels, "channels", READS | CALIBRATE | PLAN, "N", "How many channels a device or the format binary has",
       RANGE(NUMBER, 1, 64))

/* A live analyzer */
OPTION(TEXT, driver, "driver", LIVE, "SPEC",
       "Capture from this analyzer, named as for sigrok-cli -d")
OPTION(QUANTITY, time_s, "time", LIVE, "TIME", "How long to capture from it",
       RANGE(TIME, 1e-6, 1e6), .needs = "driver")
OPTION(QUANTITY, threshold_v, "threshold", LIVE, "VOLTS", "The level at which its inputs switch",
       RANGE(VOLTAGE, -50, 50), .needs = "driver")
OPTION(SWITCH, until_fail, "until-fail", CHECK, NULL,
       "Capture from it until a row fails, or until Ctrl-C")
OPTION(TEXT, save_path, "save", LIVE, "F.sr",
       "Keep the samples; of a file, the frames around its worst violation")

/* What is reported */
OPTION(SWITCH, details, "details", NO_FLAG, NULL, "Keep the views and waveforms of a report")
OPTION(TEXT, command, "command", NO_FLAG, "TEXT", "The command line that a report quotes")
OPTION(TEXT, title, "title", CHECK | SIGNOFF, "TEXT", "The report's title")
OPTION(TEXT, note, "note", CHECK | SIGNOFF, "TEXT", "A note under it", .needs = "details")
OPTION(TEXT, frame, "frame", RENDER, "N|all", "Which frame; by default the first complete one")
OPTION(CHOICE, view, "view", RENDER, "VIEW", "What to draw; by default data",
       .choices = view_names)
OPTION(CHOICE, as, "as", MEASURE | TIMING, "FORMAT", "Print a configuration",
       .list_choices = psim_dialect_names)

/* regress */
OPTION(TEXT, panel, "panel", REGRESS, "PANEL",
       "The panel of new expectations")
OPTION(SWITCH, update, "update", REGRESS, NULL,
       "Rewrite the expectations, and make them for new captures")
OPTION(TEXT, diff_folder, "diff-dir", REGRESS, "DIR",
       "Where pictures of changed frames go; by default beside the captures")

/* generate */
OPTION(INPUT, image_path, "image", GENERATE, "PNG", "The picture to send")
OPTION(CHOICE, pattern, "pattern", GENERATE, "NAME", "A test pattern; by default bring-up",
       .choices = psim_pattern_names)
OPTION(COUNT, frames, "frames", GENERATE, "N", "How many frames; by default 1, or as many as a fault needs",
       RANGE(NUMBER, 1, 100000))
OPTION(COUNT, hactive, "hactive", GENERATE, "N", "Pixels a line", AT_LEAST(CLOCKS, 1))
OPTION(COUNT, hfront_porch, "hfront-porch", GENERATE, "N", "In clocks", AT_LEAST(CLOCKS, 0))
OPTION(COUNT, hsync_length, "hsync-len", GENERATE, "N", "In clocks", AT_LEAST(CLOCKS, 0))
OPTION(COUNT, hback_porch, "hback-porch", GENERATE, "N", "In clocks, without the sync",
       AT_LEAST(CLOCKS, 0))
OPTION(COUNT, vactive, "vactive", GENERATE, "N", "Lines of the picture", AT_LEAST(LINES, 1))
OPTION(COUNT, vfront_porch, "vfront-porch", GENERATE, "N", "In lines", AT_LEAST(LINES, 0))
OPTION(COUNT, vsync_length, "vsync-len", GENERATE, "N", "In lines", AT_LEAST(LINES, 0))
OPTION(COUNT, vback_porch, "vback-porch", GENERATE, "N", "In lines, without the sync",
       AT_LEAST(LINES, 0))
OPTION(COUNT, vsync_delay_clocks, "vsync-delay", GENERATE, "N",
       "Clocks from HSYNC's start to VSYNC's", AT_LEAST(CLOCKS, 0))
OPTION(CHOICE, enab, "enab", GENERATE, "MODE", "What ENAB does; by default pulse",
       .choices = psim_enab_style_names)
OPTION(QUANTITY, duty_percent, "duty", GENERATE, "PERCENT",
       "The share of a clock that CK is high", RANGE(PERCENT, 1, 99))
OPTION(LIST, delays, "delay", GENERATE, "PIN=TIME,...",
       "After the driving edge, for a pin, R, G, B, data or all")
OPTION(QUANTITY, jitter_s, "jitter", GENERATE, "TIME", "Move each edge at random by up to this",
       RANGE(TIME, 0, 1e-3))
OPTION(COUNT, seed, "seed", GENERATE, "N", "For the jitter", RANGE(NUMBER, 0, INT32_MAX),
       .needs = "jitter")
OPTION(LIST, faults, "fault", GENERATE, "NAME,...",
       "Such as inverted-vsync, stuck-low=G3, stop=CK or spike=HSYNC")

/* backlight */
OPTION(QUANTITY, vbrt_v, "vbrt", BACKLIGHT, "VOLTS", "An LED driver's brightness voltage",
       RANGE(VOLTAGE, -100, 100))
OPTION(QUANTITY, vinb_v, "vinb", BACKLIGHT, "VOLTS", "Its supply", RANGE(VOLTAGE, -100, 100))
OPTION(QUANTITY, blen_v, "blen", BACKLIGHT, "VOLTS", "Its enable level", RANGE(VOLTAGE, -100, 100))
OPTION(QUANTITY, luminance_cd_m2, "luminance", BACKLIGHT, "CD/M2",
       "Find the VBRT or the current that gives this", RANGE(LUMINANCE, 0, 1e6))
OPTION(QUANTITY, current_a, "current", BACKLIGHT, "AMPS",
       "Through an LED string or a tube, such as 100mA", RANGE(CURRENT, 0, 2))
OPTION(QUANTITY, voltage_v, "voltage", BACKLIGHT, "VOLTS", "Across it", RANGE(VOLTAGE, 0, 1e5))
OPTION(QUANTITY, frequency_hz, "frequency", BACKLIGHT, "RATE", "A tube's drive frequency",
       RANGE(FREQUENCY, 1e3, 1e8))
OPTION(QUANTITY, start_voltage_v, "start-voltage", BACKLIGHT, "VOLTS",
       "The inverter's output with no load", RANGE(VOLTAGE, 0, 1e5))
OPTION(QUANTITY, hsync_hz, "hsync", BACKLIGHT, "RATE",
       "The line rate, for the beat with the drive frequency", RANGE(FREQUENCY, 1e3, 1e8))
