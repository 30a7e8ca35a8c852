/*
 * Every finding, once. Its id is public, and panelsim-findings(7) has an entry for it.
 *
 * FINDING(NAME, id, traits)
 */
/* clang-format off */
FINDING(SWAPPED_SYNCS, "swapped-syncs", SPOILS_PICTURE)
FINDING(WRONG_PANEL, "wrong-panel", SPOILS_PICTURE)
FINDING(INVERTED_ENAB, "inverted-enab", SPOILS_PICTURE)
FINDING(INVERTED_VSYNC, "inverted-vsync", 0)
FINDING(INVERTED_HSYNC, "inverted-hsync", 0)
FINDING(ENAB_STUCK_HIGH, "enab-stuck-high", SPOILS_PICTURE)
FINDING(UNSTABLE_LINE, "unstable-line", 0)
FINDING(PORCH_INCLUDES_SYNC, "porch-includes-sync", 0)
FINDING(WRONG_CLOCK_EDGE, "wrong-clock-edge", 0)
FINDING(CLOCK_GLITCH, "clock-glitch", 0)
FINDING(UNDERSAMPLED, "undersampled", 0)
FINDING(PICTURE_DRIFT, "picture-drift", 0)
FINDING(PICTURE_OFFSET, "picture-offset", 0)
FINDING(MIRRORED, "mirrored", 0)
FINDING(SHEARED, "sheared", 0)
FINDING(SWAPPED_COLOURS, "swapped-colours", 0)
FINDING(SHIFTED_BITS, "shifted-bits", 0)
FINDING(SWAPPED_PINS, "swapped-pins", 0)
FINDING(BRIDGED_PINS, "bridged-pins", 0)
FINDING(STUCK_PIN, "stuck-pin", 0)
FINDING(DIFFERS_FROM_CONFIG, "differs-from-config", 0)
