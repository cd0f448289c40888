// Fig. 3, two multipliers (eq. 2). It has no accumulator, so an error spoils one output.
// docs/circuits.md describes the ports.
module fig3 #(parameter W = 16, N = 4) (
  input clk, clear, f0_enable,
  input signed [W-1:0] x,
  input signed [W:0] fault,
  output signed [W-1:0] y
);
  localparam C = $clog2(N + 1);                    // the bits of a count up to N

  reg signed [W-1:0] new_input;                    // holds the input line steady for a period
  reg signed [W-1:0] last_input;                   // register 302, at f0
  reg [C-1:0] rising;                              // counter 305: n
  reg [C-1:0] falling;                             // counter 306: N - n
  reg signed [W:0] held_fault;                     // lasts for one clock

  always @(posedge clk)
    if (clear) begin
      {new_input, last_input, rising, held_fault} <= 0;
      falling <= N;
    end else begin
      if (f0_enable) {last_input, new_input} <= {new_input, x};
      rising <= f0_enable ? 0 : rising + 1;
      falling <= f0_enable ? N : falling - 1;
      held_fault <= fault;
    end

  // The products keep all their bits, and their sum is rounded down once.
  wire signed [W+C-1:0] new_share = new_input * $signed({1'b0, rising});     // multiplier 303
  wire signed [W+C-1:0] old_share = last_input * $signed({1'b0, falling});   // multiplier 304
  wire signed [W+C-1:0] total = new_share + old_share;                       // adder 307
  wire signed [W+C-1:0] mean;
  divider #(W + C, N) divide (total, mean);
  wire signed [W:0] sum = mean + held_fault;

  clipper #(W) clip (sum, y);
endmodule
