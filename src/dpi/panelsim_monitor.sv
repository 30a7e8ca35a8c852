// Instantiate this on the pins, as if it were the panel. See panelsim(3).
// It is built with panelsim_monitor.c, and linked with libpanelsim.
module panelsim_monitor #(
    parameter string PANEL = "",  // A part number, or a panel file
    parameter int BITS = 6,  // To a colour, as the panel has
    parameter string OPTIONS = "",  // As in "waive=vsync.delay tie=ENAB=0"
    parameter string FRAMES = "",  // With "out", frames go to out-0000.png and on
    parameter string REPORT = "",  // An HTML report, if it is named
    parameter bit SCAN = 0,  // Whether rl and ud are driven
    parameter bit BACKLIGHT = 0,  // Whether blen is
    parameter int SHOWN = 5,  // Violations of each row that are printed
    parameter bit FATAL = 1  // Whether a verdict other than a pass ends in $fatal
) (
    input logic ck,
    input logic hsync,
    input logic vsync,
    input logic enab,
    input logic [BITS-1:0] red,
    input logic [BITS-1:0] green,
    input logic [BITS-1:0] blue,
    input logic rl,
    input logic ud,
    input logic blen
);
  timeunit 1ps; timeprecision 1ps;

  import "DPI-C" function chandle panelsim_monitor_start(
    input string panel, input int bits, input string options, input string frames,
    input string report, input int scan, input int backlight, input int shown);
  import "DPI-C" function void panelsim_monitor_set(
    input chandle monitor, input longint time_ps, input int levels, input int unknown);
  import "DPI-C" function int panelsim_monitor_finish(input chandle monitor);

  chandle monitor = panelsim_monitor_start(
      PANEL, BITS, OPTIONS, FRAMES, REPORT, int'(SCAN), int'(BACKLIGHT), SHOWN);
  wire [30:0] pins = {blen, ud, rl, enab, vsync, hsync, ck, 8'(blue), 8'(green), 8'(red)};

  function automatic void tell();
    int unknown = 0;

    if ($isunknown(pins)) foreach (pins[i]) unknown[i] = $isunknown(pins[i]);
    panelsim_monitor_set(monitor, $time, int'(pins), unknown);
  endfunction

  initial begin
    if (monitor == null) $fatal(1, "panelsim: the monitor cannot start");
    tell();
  end

  always @(pins) tell();

  final begin
    tell();
    if (panelsim_monitor_finish(monitor) != 0 && FATAL) $fatal(1, "panelsim: no pass");
  end
endmodule
