// Counts the errors in the generator core's stream, at any alignment. docs/fpga.md is the manual.
//
// The checker shifts the stream into line with a generator of its own, and compares the two. The
// first ORDER bits occur only once in a period, so they serve as a sync word. While there is no
// lock, each sync word sets the shift and starts the generator again. With 8-bit words at order 15:
//
//     received    ......11 11111101 00111...    the sync word starts at bit 6 of a word,
//     shifted     11111111 0100111. ........    and so becomes word 0
//
// The lock depends on the errors alone. A *block* of words is bad if an eighth of its bits are
// wrong. One good block gives the lock, and three bad ones in a row end it. A false start, a slip
// or a dead line makes about half of the bits wrong. The generator runs on through a dead line, so
// if the pattern comes back in step, the lock returns without a sync word.

module crseq_checker_core #(
    parameter ORDER = 31,  // as for the generator, which refuses any other values
    parameter WIDTH = 64
) (
    input  logic             clk,
    input  logic             rst,            // synchronous; drops the lock and zeroes the counters
    input  logic             clear,          // zeroes the counters, and keeps the lock
    input  logic             valid,
    input  logic [WIDTH-1:0] data,           // bit 0 came first
    output logic             locked,
    output logic [     47:0] words_checked,  // only while locked; each counter stops at its top
    output logic [     47:0] bit_errors,
    output logic [     15:0] lock_losses
);
  // The ORDER bits from position 0, with the first in bit 0.
  function automatic [63:0] first_window(input integer order);
    case (order)
      15: first_window = 64'h72ff;
      17: first_window = 64'hd9ff;
      19: first_window = 64'h5dfff;
      21: first_window = 64'h1557ff;
      23: first_window = 64'h455fff;
      25: first_window = 64'h735fff;
      27: first_window = 64'h4c33fff;
      29: first_window = 64'h355ffff;
      31: first_window = 64'h7f13ffff;
      33: first_window = 64'h1ebf1ffff;
      35: first_window = 64'h7333fffff;
      37: first_window = 64'h125a2fffff;
      39: first_window = 64'h38395fffff;
      41: first_window = 64'h13e517fffff;
      43: first_window = 64'h9e4fbfffff;
      45: first_window = 64'h1a2a5d7fffff;
      47: first_window = 64'h13cdaeffffff;
      49: first_window = 64'h1a8affbffffff;
      51: first_window = 64'hf5f1cfffffff;
      53: first_window = 64'h1dadf11fffffff;
      55: first_window = 64'h44453fbfffffff;
      57: first_window = 64'h15b978c9fffffff;
      59: first_window = 64'h2c36befbfffffff;
      61: first_window = 64'h1b33e1d07fffffff;
      63: first_window = 64'h64e45c63ffffffff;
      default: first_window = 0;
    endcase
  endfunction

  // Bad values are replaced, so that the generator's message is the only one.
  localparam integer N = ORDER >= 15 && ORDER <= 63 ? ORDER : 15;
  localparam integer W = WIDTH >= 1 && WIDTH <= 256 ? WIDTH : 1;
  localparam [63:0] SYNC = first_window(N);

  // The pipeline: four stages find the sync word, SHIFTS stages shift by two bits of its place
  // each, one compares three bits at a time, and SUMS stages add those counts in pairs.
  localparam integer SHIFTS = W == 1 ? 1 : ($clog2(W) + 1) / 2, SUMS = $clog2((W + 2) / 3);
  localparam integer ALIGNED = 4 + SHIFTS, SUMMED = ALIGNED + 1 + SUMS;

  // A whole word and a whole sync word start at each of the window's first W bits.
  localparam integer WINDOW = W - 1 + (W > N ? W : N);
  logic [WINDOW-1:0] window;
  logic [  SUMMED:0] full;  // the stages that hold a word
  logic [     W-1:0] match;
  logic [2*SHIFTS-1:0] matched_at, place, shift;
  logic found, starts, start, locks;

  // Six bits fill a LUT. The sync word opens with a run of ones, so many pieces are the same.
  localparam integer PIECES = (N + 5) / 6;
  for (genvar i = 0; i < W; i++) begin : candidate
    logic [6*PIECES-1:0] differs;
    logic [PIECES-1:0] fits;
    assign differs = (6 * PIECES)'({window[i+:N] ^ SYNC[N-1:0]});
    always_ff @(posedge clk) begin
      for (integer p = 0; p < PIECES; p++) fits[p] <= differs[6*p+:6] == 0;
      match[i] <= full[1] && !rst ? &fits : 0;
    end
  end

  always_comb begin
    matched_at = 0;
    for (integer i = 0; i < W; i++) matched_at = matched_at | (match[i] ? (2 * SHIFTS)'(i) : 0);
  end
  // A sync word and a lock can come at once. Whichever is a clock ahead wins.
  assign starts = found && !locked && !locks;

  always_ff @(posedge clk) begin
    if (valid) window <= WINDOW'({data, window} >> W);
    found <= match != 0;
    place <= matched_at;
    full  <= {full[SUMMED-1:0], valid};
    start <= starts || rst;
    if (starts) shift <= place;
    if (start) full[SUMMED:6] <= 0;  // the words that are ahead of the sync word
    if (rst) {window, found, shift, full} <= 0;
  end

  for (genvar s = 1; s <= ALIGNED; s++) begin : stage
    localparam integer LEFT = 2 * (ALIGNED - s);  // the bits of the shift that are yet to act
    localparam integer KEPT = s <= 4 ? 2 * W - 1 : W - 1 + (1 << LEFT);
    logic [KEPT-1:0] bits;
    if (s == 1) begin : head
      always_ff @(posedge clk) bits <= window[2*W-2:0];
    end else if (s <= 4) begin : waits
      always_ff @(posedge clk) bits <= stage[s-1].bits;
    end else begin : shifts
      always_ff @(posedge clk) bits <= KEPT'(stage[s-1].bits >> (32'(shift[LEFT+:2]) << LEFT));
    end
  end

  logic [WIDTH-1:0] expected;
  crseq_generator_core #(.ORDER(ORDER), .WIDTH(WIDTH)) generator (
      .clk, .rst(start), .enable(full[ALIGNED]), .data(expected));

  logic [(3<<SUMS)-1:0] wrong;
  assign wrong = (3 << SUMS)'({stage[ALIGNED].bits ^ expected});
  for (genvar l = 0; l <= SUMS; l++) begin : level
    for (genvar i = 0; i < 1 << SUMS - l; i++) begin : node
      logic [l+1:0] sum;
      if (l == 0) begin : leaf
        always_ff @(posedge clk) sum <= 2'(wrong[3*i]) + 2'(wrong[3*i+1]) + 2'(wrong[3*i+2]);
      end else begin : pair
        always_ff @(posedge clk) sum <= level[l-1].node[2*i].sum + level[l-1].node[2*i+1].sum;
      end
    end
  end
  logic [15:0] errors;
  assign errors = 16'(level[SUMS].node[0].sum);

  // In 512 bits, noise makes a good block with a chance below 1e-70, and errors at 1% make a bad
  // one with a chance below 1e-46. A block has at least eight words, so a few bad ones fit in it.
  localparam integer BLOCK = W < 64 ? 512 : 8 * W, TALLY = $clog2(BLOCK) + 1;
  logic [$clog2(BLOCK/W)-1:0] block_words;
  logic [TALLY-1:0] block_errors;
  logic [1:0] bad_blocks;
  logic is_judged, is_bad, loses;

  // A block is judged as the next one begins.
  assign is_judged = full[SUMMED] && block_words == 0;
  assign is_bad = block_errors[TALLY-1-:4] != 0;
  assign loses = is_judged && is_bad && bad_blocks == 2;

  always_ff @(posedge clk) begin
    if (full[SUMMED]) begin
      block_words  <= block_words + 1'b1;
      block_errors <= (is_judged ? 0 : block_errors) + TALLY'(errors);
    end
    if (is_judged) bad_blocks <= locked && is_bad ? bad_blocks + 1'b1 : 0;
    if (start) begin
      {block_words, bad_blocks} <= 0;
      block_errors <= '1;  // there is no earlier block to give a lock
    end
    locks  <= is_judged && !is_bad && !starts && !start && !rst;
    locked <= !rst && (locks || locked && !loses);
  end

  logic zero, counts_word, counts_loss;
  logic [15:0] new_errors;
  assign zero = rst || clear;
  always_ff @(posedge clk) begin
    counts_word <= locked && full[SUMMED];
    new_errors  <= locked && full[SUMMED] ? errors : 0;
    counts_loss <= loses && lock_losses != '1;
    if (counts_loss) lock_losses <= lock_losses + 1'b1;
    if (zero) {counts_word, new_errors, counts_loss, lock_losses} <= 0;
  end

  crseq_counter words (.clk, .clear(zero), .amount(16'(counts_word)), .count(words_checked));
  crseq_counter faults (.clk, .clear(zero), .amount(new_errors), .count(bit_errors));
endmodule
