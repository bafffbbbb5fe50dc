// A 48-bit counter for crseq_checker_core, which stops at its top.
//
// One carry chain of 48 bits would set the clock rate, so there are three of 16. The lowest runs a
// clock ahead of the others, and is delayed on its way out, so `count` is never torn. Carries out
// of it are many clocks apart, which leaves time to note what the next one must do.

module crseq_counter (
    input  logic        clk,
    input  logic        clear,
    input  logic [15:0] amount,  // at most 256; it shows in `count` two clocks later
    output logic [47:0] count
);
  logic [15:0] ahead, low, middle, high;
  logic carry, reaches_high, overflows, has_stopped, stops;

  assign stops = has_stopped || carry && overflows;
  assign count = {high, middle, low};

  always_ff @(posedge clk) begin
    {carry, ahead} <= ahead + amount;
    reaches_high <= &middle && !(&high);
    overflows <= &middle && &high;
    has_stopped <= stops;
    low <= stops ? '1 : ahead;
    if (carry && !overflows) middle <= middle + 1'b1;
    if (carry && reaches_high) high <= high + 1'b1;
    if (clear) {carry, has_stopped, ahead, low, middle, high} <= 0;
  end
endmodule
