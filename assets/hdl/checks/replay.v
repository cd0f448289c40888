// A test bench that replays a trace through a circuit, and stops at the first output that differs.
// The macro CIRCUIT names the module. Standard input is the CSV of `figure-four trace --integers`,
// made with the same word length W and the same N.
module replay #(parameter W = 8, N = 4);
  localparam STDIN = 32'h8000_0000;

  reg clk = 0, clear = 1, f0_enable = 0;
  reg signed [W-1:0] x = 0;
  reg signed [W:0] fault = 0;
  wire signed [W-1:0] y;
  `CIRCUIT #(W, N) circuit (clk, clear, f0_enable, x, fault, y);

  reg [8*256-1:0] headings;
  integer clock, period, n, expected, status, clocks = 0;

  initial begin
    #1 clk = 1;
    #1 {clk, clear} = 0;
    status = $fgets(headings, STDIN);
    while ($fscanf(STDIN, "%d,%d,%d,%d,%d", clock, period, n, x, fault) == 5) begin
      // The output is the last cell of the row.
      while ($fgetc(STDIN) == ",") status = $fscanf(STDIN, "%d", expected);
      f0_enable = n == 0;
      #1 clk = 1;
      #1 clk = 0;
      if (y !== expected)
        $fatal(1, "On clock %0d the Verilog gives %0d, but the trace has %0d.", clock, y, expected);
      clocks = clocks + 1;
    end
    if (clocks == 0 || !$feof(STDIN)) $fatal(1, "The input is not a trace made with --integers.");
    $display("The Verilog equals the trace on all %0d clocks.", clocks);
  end
endmodule
