// What `make bench-cores` measures, at order 31 and 64 bits. For place and route each design sits
// between registers, so that the paths through its ports count and those to the pins do not.

// The baseline: x^31 + x^28 + 1.
module prbs31_core (input logic clk, rst, enable, output logic [63:0] data);
  logic [127:0] bits;
  always_comb begin
    bits = 128'(data);
    for (integer i = 64; i < 128; i++) bits[i] = bits[i-62] ^ bits[i-56];
  end
  always_ff @(posedge clk)
    if (rst) data <= 64'h3800_0000_7fff_ffff;
    else if (enable) data <= bits[127:64];
endmodule

module timed_generator #(parameter IS_PRBS = 0) (
    input logic clk, input logic [1:0] in, output logic [63:0] out);
  logic [1:0] held;
  logic [63:0] data;
  always_ff @(posedge clk) {held, out} <= {in, data};
  if (IS_PRBS) begin : baseline
    prbs31_core core (clk, held[0], held[1], data);
  end else begin : balanced
    crseq_generator_core core (clk, held[0], held[1], data);
  end
endmodule

module timed_checker (input logic clk, input logic [66:0] in, output logic [112:0] out);
  logic [66:0] held;
  logic [112:0] status;
  always_ff @(posedge clk) {held, out} <= {in, status};
  crseq_checker_core core (
      clk, held[0], held[1], held[2], held[66:3],
      status[0], status[48:1], status[96:49], status[112:97]);
endmodule
