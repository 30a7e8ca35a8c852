/*
 * Every row, once, in the order of reports. Nothing else depends on that order. A row is one
 * checked limit: a line of the report's table, and a group of a panel file.
 *
 * ROW(NAME, id, title, unit, class and ENAB mode, pins needed, traits)
 */
/* clang-format off */
ROW(CLOCK_FREQUENCY, "clock.frequency", "Clock frequency", "MHz", 1e-6, PSIM_FREQUENCY, TIMING, CK,
    TRAIT(CLOCK) | TRAIT(TIMEBASE))
ROW(CLOCK_DUTY, "clock.duty", "Clock duty", "%", 1, PSIM_PERCENT, TIMING, CK,
    TRAIT(CLOCK) | TRAIT(SKEW))
ROW(CLOCK_HIGH, "clock.high", "Clock high time", NS, TIMING, CK, TRAIT(CLOCK) | TRAIT(SKEW))
ROW(CLOCK_LOW, "clock.low", "Clock low time", NS, TIMING, CK, TRAIT(CLOCK) | TRAIT(SKEW))
ROW(DATA_SETUP, "data.setup", "Data setup time", NS, TIMING, CK | PSIM_DATA,
    TRAIT(SETUP) | TRAIT(SKEW))
ROW(DATA_HOLD, "data.hold", "Data hold time", NS, TIMING, CK | PSIM_DATA, TRAIT(HOLD) | TRAIT(SKEW))
ROW(HSYNC_SETUP, "hsync.setup", "HSYNC setup time", NS, TIMING, CK | HS, TRAIT(SETUP) | TRAIT(SKEW))
ROW(HSYNC_HOLD, "hsync.hold", "HSYNC hold time", NS, TIMING, CK | HS, TRAIT(HOLD) | TRAIT(SKEW))
ROW(VSYNC_SETUP, "vsync.setup", "VSYNC setup time", NS, TIMING, CK | VS, TRAIT(SETUP) | TRAIT(SKEW))
ROW(VSYNC_HOLD, "vsync.hold", "VSYNC hold time", NS, TIMING, CK | VS, TRAIT(HOLD) | TRAIT(SKEW))
ROW(ENAB_SETUP, "enab.setup", "ENAB setup time", NS, WITH_ENAB, CK | DE, TRAIT(SETUP) | TRAIT(SKEW))
ROW(ENAB_HOLD, "enab.hold", "ENAB hold time", NS, WITH_ENAB, CK | DE, TRAIT(HOLD) | TRAIT(SKEW))
ROW(HSYNC_PERIOD, "hsync.period", "Line length", CLOCKS, TIMING, CK | HS,
    TRAIT(LINE) | TRAIT(BY_ENAB_ALONE))
ROW(HSYNC_PERIOD_TIME, "hsync.period-time", "Line time", "us", 1e6, PSIM_TIME, TIMING, HS,
    TRAIT(LINE) | TRAIT(BY_ENAB_ALONE) | TRAIT(TIMEBASE))
ROW(HSYNC_WIDTH, "hsync.width", "HSYNC pulse width", CLOCKS, TIMING, CK | HS, TRAIT(LINE))
ROW(HSYNC_BACK_PORCH, "hsync.back-porch", "Horizontal back porch", CLOCKS, WITH_ENAB, CK | HS | DE,
    TRAIT(LINE) | TRAIT(WINDOW))
ROW(HSYNC_FRONT_PORCH, "hsync.front-porch", "Horizontal front porch", CLOCKS,
    WITH_ENAB, CK | HS | DE, TRAIT(LINE) | TRAIT(WINDOW))
ROW(ENAB_WIDTH, "enab.width", "ENAB pulse width", CLOCKS, WITH_ENAB, CK | DE,
    TRAIT(LINE) | TRAIT(WINDOW) | TRAIT(ON_LINE))
ROW(ENAB_START, "enab.start", "Line start to ENAB", CLOCKS, WITH_ENAB, CK | HS | DE,
    TRAIT(LINE) | TRAIT(WINDOW) | TRAIT(ON_LINE))
ROW(ENAB_IDLE, "enab.idle", "Consecutive lines with ENAB held active", LINES, TIMING, HS | DE,
    TRAIT(WINDOW))
ROW(VSYNC_PERIOD, "vsync.period", "Frame length", LINES, TIMING, HS | VS,
    TRAIT(FRAME) | TRAIT(BY_ENAB_ALONE) | TRAIT(ENAB_LOW_LIMITS))
ROW(VSYNC_WIDTH, "vsync.width", "VSYNC pulse width", LINES, TIMING, HS | VS, TRAIT(FRAME))
ROW(VSYNC_BACK_PORCH, "vsync.back-porch", "Vertical back porch", LINES, WITH_ENAB, HS | VS | DE,
    TRAIT(FRAME) | TRAIT(WINDOW))
ROW(VSYNC_FRONT_PORCH, "vsync.front-porch", "Vertical front porch", LINES, WITH_ENAB, HS | VS | DE,
    TRAIT(FRAME) | TRAIT(WINDOW))
ROW(VSYNC_PHASE, "vsync.phase", "Line start to VSYNC, ENAB low", CLOCKS, ENAB_LOW, CK | HS | VS,
    TRAIT(FRAME))
ROW(VSYNC_DELAY, "vsync.delay", "HSYNC to VSYNC, with ENAB", NS, WITH_ENAB, HS | VS,
    TRAIT(FRAME) | TRAIT(SKEW))
ROW(VSYNC_LEAD, "vsync.lead", "VSYNC to the start of line 0", CLOCKS, TIMING, CK | HS | VS,
    TRAIT(FRAME) | TRAIT(ON_LINE))
ROW(DISPLAY_FIRST_LINE, "display.first-line", "First line with ENAB", LINES,
    WITH_ENAB, HS | VS | DE, TRAIT(FRAME) | TRAIT(WINDOW))
ROW(DISPLAY_COLUMNS, "display.columns", "Pixels a shown line gets", CLOCKS, TIMING, CK | HS,
    TRAIT(WINDOW) | TRAIT(BY_ENAB_ALONE))
ROW(DISPLAY_LINES, "display.lines", "Lines shown", LINES, TIMING, VS,
    TRAIT(FRAME) | TRAIT(WINDOW) | TRAIT(BY_ENAB_ALONE))
ROW(SIGNAL_DEFINED, "signal.defined", "Unknown levels", FAULTS, OWN, 0, 0)
ROW(CONFIG_CLOCK_EDGE, "config.clock-edge", "Wrong clock edge stated", FAULTS, OWN, 0,
    TRAIT(STATED))
ROW(CONFIG_POLARITY, "config.polarity", "Wrong polarities stated", FAULTS, OWN, 0, TRAIT(STATED))
ROW(CONFIG_MATCH, "config.match", "Differences from the configuration", FAULTS, OWN, 0, 0)
ROW(PICTURE_MATCH, "picture.match", "Pixels that differ", "pixels", 1, PSIM_PIXELS,
    OWN, CK | PSIM_DATA, 0)
ROW(CLOCK_RISE, "clock.rise", "Clock rise time", NS, POWER, CK, 0)
ROW(CLOCK_FALL, "clock.fall", "Clock fall time", NS, POWER, CK, 0)
ROW(SUPPLY_VDD, "supply.vdd", "Logic supply", VOLTS, POWER, PIN(VDD), TRAIT(ABSOLUTE_MAX))
ROW(SUPPLY_RIPPLE, "supply.ripple", "Logic supply ripple", "mV", 1e3, PSIM_VOLTAGE, POWER, PIN(VDD),
    0)
ROW(SIGNAL_LEVELS, "signal.levels", "Input levels", VOLTS, POWER, 0, TRAIT(ON_VDD) | TRAIT(LEVELS))
ROW(BACKLIGHT_SUPPLY, "backlight.supply", "Backlight supply", VOLTS, POWER, PIN(VINB),
    TRAIT(ABSOLUTE_MAX))
ROW(BACKLIGHT_ENABLE_LEVEL, "backlight.enable-level", "BLEN level", VOLTS,
    POWER, PIN(BLEN) | PIN(VINB), TRAIT(ON_VINB) | TRAIT(LEVELS))
ROW(BACKLIGHT_VBRT, "backlight.vbrt", "Brightness voltage", VOLTS, POWER, PIN(VBRT), TRAIT(ON_VINB))
ROW(BACKLIGHT_SEQUENCE, "backlight.sequence", "VINB ahead of BLEN and VBRT", "ms", 1e3, PSIM_TIME,
    POWER, PIN(VINB), 0)
ROW(BACKLIGHT_CURRENT, "backlight.current", "Backlight current", "mA", 1e3, PSIM_CURRENT, LAMP, 0,
    TRAIT(ABSOLUTE_MAX))
ROW(BACKLIGHT_VOLTAGE, "backlight.voltage", "Backlight voltage", VOLTS, LAMP, 0,
    TRAIT(ABSOLUTE_MAX))
ROW(BACKLIGHT_FREQUENCY, "backlight.frequency", "Tube drive frequency", "kHz", 1e-3, PSIM_FREQUENCY,
    LAMP, 0, 0)
ROW(BACKLIGHT_START_VOLTAGE, "backlight.start-voltage", "Inverter starting voltage", VOLTS, LAMP, 0,
    0)
