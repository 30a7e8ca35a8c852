// A QVGA source with the monitor as its panel. With +late, one green pin settles 5 ns before the edge.
module raster;
  timeunit 1ns; timeprecision 1ns;

  logic ck = 0;
  logic late_bit = 0;
  bit late = 0;
  int x = 0;
  int y = 260;
  wire enab = x >= 68 && x < 388 && y >= 18 && y < 258;
  wire [5:0] green = enab ? 6'(x + y) : 0;

  always #80 ck <= !ck;
  always @(negedge ck) late_bit <= #155 green[0] ^ enab;
  always @(posedge ck) begin
    x <= (x + 1) % 400;
    if (x == 399) y <= (y + 1) % 262;
  end

  panelsim_monitor #(.PANEL("TCG057QVLBA-G20"), .FRAMES("frame")) panel (
      .ck, .hsync(x >= 30), .vsync(y >= 3), .enab,
      .red(enab ? 6'(x) : 6'd0), .green({green[5:1], late ? late_bit : green[0]}),
      .blue(enab ? 6'(y) : 6'd0), .rl(), .ud(), .blen());

  initial begin
    late = $test$plusargs("late") != 0;
    repeat (400 * 268) @(posedge ck);
    $display("the design ends");
    $finish;
  end
endmodule
