substitutions:
  w: &w "480"
display:
  - platform: mipi_rgb
    model: RPI
    id: lcd
    dimensions: ${w}x272
    pclk_frequency: 9MHz
    pclk_inverted: no
    data_pins: {red: [1, *w], blue: !include pins.yaml}
    hsync_front_porch: 8
    hsync_pulse_width: 4
    hsync_back_porch: 43
    vsync_front_porch: 8
    vsync_pulse_width: 4
    vsync_back_porch: 12
