// Many cores behind one set of ports, for cores.cpp. Only the chosen one is clocked.
//
// Each order has one width, and order 15 has all of them. EVERY_WIDTH adds the other pairs.
// LONG_PERIODS has only a few generators, so that the model is small enough to optimise.
//
// The test reaches into the chosen core on the falling edge, so Verilator needs -Wno-MULTIDRIVEN.
module cores_under_test #(
    parameter LONG_PERIODS = 0,
    parameter EVERY_WIDTH  = 0
) (
    input  int           order, width,
    input  logic         is_checker,
    output logic         exists,
    input  logic         clk, rst, enable, clear,
    input  logic [255:0] received,
    output logic [255:0] sent,
    output logic         locked,
    output logic [ 47:0] words_checked, bit_errors,
    output logic [ 15:0] lock_losses,
    // The first and last bit of each stretch.
    output logic [ 63:0] edges[14],
    // These load `received` into the generator's counter or register, or the checker's counters.
    input  logic         load_count, load_bits
);
  for (genvar n = 15; n <= 63; n += 2) begin : orders
    for (genvar w = 1; w <= 256; w *= 2) begin : widths
      localparam IS_LONG = n <= 31 && w == (n == 31 ? 64 : n > 25 ? 256 : 32);
      localparam IS_SHORT = EVERY_WIDTH != 0 || n == 15 || w == 1 << n / 2 % 9;

      if (LONG_PERIODS != 0 ? IS_LONG : IS_SHORT) begin : sender
        localparam R = (n + 3) / 2, B = w > 16 ? $clog2(w) : 4;
        wire own_clk = clk && order == n && width == w && !is_checker;
        wire [w-1:0] data;
        crseq_generator_core #(n, w) core (.clk(own_clk), .*);

        always @(negedge own_clk) begin
          exists <= 1;
          sent   <= 256'(data);
          if (load_count) {core.count, core.round_ends} <= {received[n-1:B], &received[R-1:B]};
          if (load_bits) core.bits <= received[$bits(core.bits)-1:0];
        end
        for (genvar s = 0; s < 7; s++) begin : stretch
          always @(negedge own_clk)
            if (rst) begin
              edges[2*s]   <= 64'(core.stretch[s].START);
              edges[2*s+1] <= 64'(core.stretch[s].STOP);
            end
        end
      end

      if (LONG_PERIODS == 0 && IS_SHORT) begin : receiver
        wire own_clk = clk && order == n && width == w && is_checker;
        wire [112:0] status;
        crseq_checker_core #(n, w) core (
            own_clk, rst, clear, enable, received[w-1:0],
            status[112], status[111:64], status[63:16], status[15:0]);

        always @(negedge own_clk) begin
          exists <= 1;
          {locked, words_checked, bit_errors, lock_losses} <= status;
          if (load_count) begin
            {core.words.high, core.words.middle, core.words.ahead} <= received[47:0];
            {core.faults.high, core.faults.middle, core.faults.ahead} <= received[47:0];
            core.lock_losses <= received[15:0];
          end
        end
      end
    end
  end

  always @(posedge clk) exists <= 0;
endmodule
