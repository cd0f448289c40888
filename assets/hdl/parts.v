// The two parts that all four circuits share.

// Divides by N and rounds down.
module divider #(parameter BITS = 17, N = 4) (
  input signed [BITS-1:0] value,
  output signed [BITS-1:0] quotient
);
  generate
    if ((N & (N - 1)) == 0) begin : shift          // the patent's claim 3
      assign quotient = value >>> $clog2(N);
    end else begin : division                      // the patent's claim 5
      // Verilog's division rounds towards zero. Inverting a negative value before and after it
      // makes it round down.
      localparam [$clog2(N)-1:0] DIVISOR = N;
      wire [BITS-1:0] sign = {BITS{value[BITS-1]}};
      assign quotient = ((value ^ sign) / DIVISOR) ^ sign;
    end
  endgenerate
endmodule

// Drops the guard bit. A value that does not fit W bits becomes the nearest one that does.
module clipper #(parameter W = 16) (
  input signed [W:0] value,
  output signed [W-1:0] clipped
);
  wire fits = value[W] == value[W-1];
  assign clipped = fits ? value[W-1:0] : {value[W], {(W - 1){~value[W]}}};
endmodule
