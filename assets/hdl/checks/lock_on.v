// The claim that a circuit locks on, for `cargo xtask prove`. The macro CIRCUIT names the module.
//
// The circuit is never cleared, so the prover may choose what its registers hold at first. It may
// also choose x on every clock. The first edge is an edge of f0, on which the circuit reads its
// target. DELAY edges later, the output must be the target or at most SLACK LSB below it.
module lock_on #(parameter W = 8, N = 4, DELAY = N, SLACK = N - 1) (
  input clk,
  input signed [W-1:0] x,
  output holds
);
  reg [7:0] edges = 0;
  reg signed [W-1:0] target = 0;
  always @(posedge clk) begin
    edges <= edges + 1;
    if (edges == 0) target <= x;
  end

  wire signed [W-1:0] y;
  `CIRCUIT #(W, N) circuit (
    .clk(clk), .clear(1'b0), .f0_enable(edges % N == 0), .x(x), .fault({(W + 1){1'b0}}), .y(y)
  );

  wire signed [W:0] shortfall = target - y;
  assign holds = edges != DELAY + 1 || (shortfall >= 0 && shortfall <= SLACK);
endmodule
