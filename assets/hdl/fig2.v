// Fig. 2, the open-loop accumulator (eq. 3). Nothing compares its output with its input, so an
// error stays for ever. docs/circuits.md describes the ports.
module fig2 #(parameter W = 16, N = 4) (
  input clk, clear, f0_enable,
  input signed [W-1:0] x,
  input signed [W:0] fault,
  output signed [W-1:0] y
);
  reg signed [W-1:0] last_input;                   // register 201, at f0
  reg signed [W:0] difference;                     // register 203, at f0
  reg signed [W:0] accumulator;                    // register 206, at N*f0

  wire signed [W:0] step;
  divider #(W + 1, N) divide (difference, step);   // divider 204
  wire signed [W:0] sum = accumulator + step;      // adder 205

  always @(posedge clk)
    if (clear) {last_input, difference, accumulator} <= 0;
    else begin
      accumulator <= sum + fault;
      if (f0_enable) begin
        difference <= x - last_input;              // subtractor 202
        last_input <= x;
      end
    end

  clipper #(W) clip (accumulator, y);
endmodule
