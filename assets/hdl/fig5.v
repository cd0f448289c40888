// Fig. 5: the parts of Fig. 4, with the output and the feedback taken from the adder. Its output
// comes one clock earlier. docs/circuits.md describes the ports.
module fig5 #(parameter W = 16, N = 4) (
  input clk, clear, f0_enable,
  input signed [W-1:0] x,
  input signed [W:0] fault,
  output signed [W-1:0] y
);
  reg signed [W+1:0] difference;                   // register 502, at f0
  reg signed [W:0] accumulator;                    // register 505, at N*f0

  wire signed [W+1:0] step;
  divider #(W + 2, N) divide (difference, step);   // divider 503
  wire signed [W:0] sum = accumulator + step;      // adder 504, and line 550

  always @(posedge clk)
    if (clear) {difference, accumulator} <= 0;
    else begin
      accumulator <= sum + fault;
      if (f0_enable) difference <= x - sum;        // subtractor 501
    end

  clipper #(W) clip (sum, y);
endmodule
