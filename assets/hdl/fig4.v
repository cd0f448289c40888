// Fig. 4, the feedback accumulator (eq. 4). Each period aims from the real output at the new input,
// so an error is gone one period after it is latched. docs/circuits.md describes the ports.
module fig4 #(parameter W = 16, N = 4) (
  input clk, clear, f0_enable,
  input signed [W-1:0] x,
  input signed [W:0] fault,
  output signed [W-1:0] y
);
  reg signed [W+1:0] difference;                   // register 402, at f0
  reg signed [W:0] accumulator;                    // register 405, at N*f0

  wire signed [W+1:0] step;
  divider #(W + 2, N) divide (difference, step);   // divider 403
  wire signed [W:0] sum = accumulator + step;      // adder 404

  // In the patent, register 402 latches just after register 405. With one clock for both, it must
  // read the value that register 405 is about to take.
  wire signed [W:0] feedback = sum + fault;        // line 450

  always @(posedge clk)
    if (clear) {difference, accumulator} <= 0;
    else begin
      accumulator <= sum + fault;
      if (f0_enable) difference <= x - feedback;   // subtractor 401
    end

  clipper #(W) clip (accumulator, y);
endmodule
