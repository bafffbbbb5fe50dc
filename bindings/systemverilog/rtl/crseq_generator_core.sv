// The balanced CR de Bruijn sequence, WIDTH bits at a time. docs/fpga.md is the manual.
//
// The sequence s is the output of a linear shift register with the polynomial g of the balanced
// rule (docs/balanced.md). The register has D = ORDER - 5 bits, and an input e:
//
//     s[t] = e[t] ^ (the sum of g[j] * s[t - j], for j from 1 to D)
//
// The input is known in advance. It repeats one 16-bit pattern, and seven *stretches* of the period
// each add a pattern of their own. At order 15, with 32,768 bits in rounds of 512, they are:
//
//     stretch                       in the light half             mirrored in the heavy half
//     the short cycle               0:  4383 to 4894              1:  27883 to 28394
//     its hub                       2:  4878 to 4893              3:  27884 to 27899
//     the hubs of the other rounds  4:  291 to 306 of each round  5:  215 to 230 of each round
//     the light half itself         6:  5 to 16388
//
// Each step makes a *beat* of bits. By linearity the next beat is a fixed function of the last D
// bits, XOR the register's response to e during that beat. A stretch has only three responses: in
// its first beat, in its last, and in those between. So a counter and a few flags choose among
// constants, and since they need nothing from the register, they can run ahead of it in a pipeline.

module crseq_generator_core #(
    parameter ORDER = 31,  // odd, from 15 to 63
    parameter WIDTH = 64   // a power of two, from 1 to 256
) (
    input  logic             clk,
    input  logic             rst,     // synchronous; afterwards `data` is the word at position 0
    input  logic             enable,  // brings the next word
    output logic [WIDTH-1:0] data     // bit 0 comes first
);
  localparam ORDER_IS_GOOD = ORDER >= 15 && ORDER <= 63 && ORDER % 2 == 1;
  localparam WIDTH_IS_GOOD = WIDTH >= 1 && WIDTH <= 256 && (WIDTH & (WIDTH - 1)) == 0;
  // Not every tool has $error, but each stops at a module that does not exist, and gives its name.
  if (!ORDER_IS_GOOD) begin : bad_order
    crseq_ORDER_must_be_odd_from_15_to_63 error ();
  end
  if (!WIDTH_IS_GOOD) begin : bad_width
    crseq_WIDTH_must_be_a_power_of_two_from_1_to_256 error ();
  end

  // The three inner exponents of p; where the short cycle starts; and how far into it the hub of
  // a round would fall.
  function automatic [151:0] row(input integer order);
    case (order)
      15: row = {8'd1, 8'd2, 8'd4, 64'd4383, 64'd4};
      17: row = {8'd2, 8'd3, 8'd5, 64'd83175, 64'd740};
      19: row = {8'd2, 8'd3, 8'd4, 64'd419656, 64'd916};
      21: row = {8'd1, 8'd3, 8'd5, 64'd986818, 64'd4068};
      23: row = {8'd1, 8'd3, 8'd4, 64'd3409706, 64'd5284};
      25: row = {8'd1, 8'd6, 8'd9, 64'd27908699, 64'd13556};
      27: row = {8'd3, 8'd6, 8'd8, 64'd58168636, 64'd1684};
      29: row = {8'd2, 8'd3, 8'd9, 64'd489300902, 64'd58420};
      31: row = {8'd8, 8'd9, 8'd11, 64'd605805639, 64'd117588};
      33: row = {8'd2, 8'd9, 8'd12, 64'd7640092127, 64'd113380};
      35: row = {8'd2, 8'd7, 8'd14, 64'd32073984585, 64'd327300};
      37: row = {8'd6, 8'd9, 8'd15, 64'd18061430714, 64'd408084};
      39: row = {8'd3, 8'd8, 8'd9, 64'd175517720843, 64'd503956};
      41: row = {8'd9, 8'd14, 8'd17, 64'd163542122172, 64'd273700};
      43: row = {8'd5, 8'd9, 8'd16, 64'd7892836530548, 64'd2183988};
      45: row = {8'd8, 8'd12, 8'd19, 64'd10087604791358, 64'd11444052};
      47: row = {8'd6, 8'd12, 8'd13, 64'd33388647969487, 64'd19782756};
      49: row = {8'd4, 8'd5, 8'd21, 64'd355516070500487, 64'd47442036};
      51: row = {8'd14, 8'd15, 8'd22, 64'd1449218665252136, 64'd38968164};
      53: row = {8'd13, 8'd14, 8'd22, 64'd7128460985190082, 64'd253914180};
      55: row = {8'd11, 8'd13, 8'd24, 64'd34346208237077379, 64'd243150980};
      57: row = {8'd6, 8'd15, 8'd23, 64'd92891288189609051, 64'd482761124};
      59: row = {8'd10, 8'd18, 8'd19, 64'd112512430205785957, 64'd1514231108};
      61: row = {8'd8, 8'd20, 8'd25, 64'd1711914257803061021, 64'd2359211284};
      63: row = {8'd9, 8'd16, 8'd23, 64'd8952048343375188158, 64'd6489671892};
      default: row = 0;
    endcase
  endfunction

  localparam integer N = ORDER_IS_GOOD ? ORDER : 15;
  localparam integer K = (N - 5) / 2, D = 2 * K;
  // A beat holds whole patterns, so that they look the same in every beat.
  localparam integer BEAT = WIDTH_IS_GOOD && WIDTH > 16 ? WIDTH : 16;
  localparam integer HELD = BEAT > D ? BEAT : D;

  // A position has N bits, and wraps with the period. Bit N-1 is its half, bits N-2 to R are its
  // round within that, and bits R-1 to B are its beat within the round.
  localparam integer R = K + 4, B = $clog2(BEAT);
  localparam [N-1:0] ROUND = 1 << R, HALF = 1 << (N - 1);
  localparam [151:0] ROW = row(N);
  localparam [N-1:0] LINK = ROW[64+:N], GATE = LINK + ROW[0+:N];

  // p times its reciprocal. It is its own reciprocal, so its bits may be read from either end.
  function automatic [D:0] polynomial(input integer a, input integer b, input integer c);
    logic [D:0] q;
    q = 1 | 1 << K - c | 1 << K - b | 1 << K - a | 1 << K;
    polynomial = q ^ q << a ^ q << b ^ q << c ^ q << K;
  endfunction
  localparam [D:0] G = polynomial(32'(ROW[144+:8]), 32'(ROW[136+:8]), 32'(ROW[128+:8]));

  // A beat of a pattern whose bit 0 falls at `phase`. The sequence is CR, so e[D-1-t] is !e[t].
  function automatic [BEAT-1:0] laid(input [15:0] pattern, input [3:0] phase, input mirrored);
    logic [15:0] once;
    for (integer t = 0; t < 16; t++) once[t] = pattern[((mirrored ? D-1-t : t)-32'(phase))&15];
    laid = {BEAT / 16{once}};
  endfunction
  // The image of the light cycle. It and the patterns below are the same at every order.
  localparam [BEAT-1:0] LIGHT = laid(16'h8251, LINK[3:0], 0), HEAVY = ~laid(16'h8251, LINK[3:0], 1);

  function automatic [N-1:0] length_of(input integer s);
    length_of = s < 2 ? ROUND : s < 6 ? 16 : HALF;
  endfunction

  function automatic [N-1:0] start_of(input integer s);
    start_of = s < 2 ? LINK : s < 4 ? LINK + ROUND - 17 : s < 6 ? GATE : (LINK & HALF) + N'(K);
    if (s[0]) start_of = N'(D) - start_of - length_of(s);
  endfunction

  // A flip at the link or a gate moves the image to another phase. These are the differences.
  function automatic [BEAT-1:0] pattern_of(input integer s);
    if (s < 2) pattern_of = laid(16'h0e43, LINK[3:0], s[0]);
    else if (s < 4) pattern_of = laid(16'h0aa9, LINK[3:0] - 4'd1, s[0]);
    else if (s < 6) pattern_of = laid(16'h0aa9, GATE[3:0], s[0]);
    else pattern_of = LIGHT ^ HEAVY;
  endfunction

  // What a stretch adds to e during a beat.
  function automatic [BEAT-1:0] added(input integer s, input [N-1:B] beat);
    logic [N-1:0] start, length, into;
    start  = start_of(s);
    length = length_of(s);
    added  = pattern_of(s);
    for (integer i = 0; i < BEAT; i++) begin
      into = {beat, B'(i)} - start;
      if (s / 2 == 2 && beat[N-1] == start[N-1]) into = into % ROUND;
      if (into >= length) added[i] = 0;
    end
  endfunction

  // All of e during one of the first beats.
  function automatic [BEAT-1:0] early_input(input [N-1:B] beat);
    integer s;
    early_input = HEAVY;
    for (s = 0; s < 7; s++) early_input = early_input ^ added(s, beat);
  endfunction

  // What an empty register makes of a beat of input.
  function automatic [BEAT-1:0] response(input [BEAT-1:0] e);
    response = e;
    for (integer i = 0; i < BEAT; i++)
      if (response[i]) response = response ^ BEAT'(G[D:1]) << i + 1;
  endfunction

  // With no input, bit i of a beat is the sum of those of the last D bits that x^(D+i) mod g names.
  function automatic [BEAT*D-1:0] powers(input [D:0] g);
    logic [D:0] power;
    power = 1 << D;
    for (integer i = 0; i < BEAT; i++) begin
      if (power[D]) power = power ^ g;
      powers[i*D+:D] = power[D-1:0];
      power = power << 1;
    end
  endfunction
  localparam [BEAT*D-1:0] TAPS = powers(G);

  // The bits that end with beat 0. The default join puts N/2 zeros before position 0 and N/2 + 1
  // ones from it on, and s[-1-t] is !s[t]. Only stretch 6 reaches into the first D bits.
  function automatic [HELD-1:0] first_bits(input [BEAT-1:0] e, input [15:0] first_half);
    logic [2*D+BEAT-1:0] s;  // from position -D
    s = 0;
    for (integer t = 0; t < D; t++) s[D+t] = t <= N / 2 || ^(s[t+:D] & G[D-1:0]) ^ first_half[t%16];
    for (integer t = 0; t < D; t++) s[D-1-t] = !s[D+t];
    for (integer t = D; t < BEAT; t++) s[D+t] = ^(s[t+:D] & G[D-1:0]) ^ e[t];
    first_bits = s[D+BEAT-1-:HELD];
  endfunction
  localparam [HELD-1:0] BITS_0 = first_bits(early_input(0), LINK[N-1] ? HEAVY[15:0] : LIGHT[15:0]);
  localparam [BEAT-1:0] PUSH_1 = response(early_input(1)), STEADY = response(HEAVY);

  // The pipeline. A reset gives each stage the value that it has in beat 0.
  localparam [N-1:B] FLAGGED = 2, COUNTED = 3;
  localparam [R-1:B] LAST_BUT_ONE = (R - B)'(-2);
  logic            step;
  logic [   N-1:B] count;  // three beats ahead
  logic            round_ends;  // splits the counter's carry chain
  logic [BEAT-1:0] push;  // one beat ahead: the response to e
  logic [BEAT-1:0] coasted;
  logic [HELD-1:0] bits;  // this beat is at the top

  // The hubs recur in every round of their half, except where the short cycle takes their place.
  function automatic is_at(input integer s, input [N-1:B] beat, input [N-1:B] place);
    is_at = beat[N-1] == place[N-1] && beat[R-1:B] == place[R-1:B]
        && (beat[N-2:R] == place[N-2:R]) != (s / 2 == 2);
  endfunction

  for (genvar s = 0; s < 7; s++) begin : stretch
    localparam [N-1:0] START = start_of(s), STOP = START + length_of(s) - 1;
    localparam [N-1:B] FIRST = START[N-1:B], LAST = STOP[N-1:B], SPAN = LAST - FIRST;
    localparam [BEAT-1:0] IN_FIRST = response(added(s, FIRST));
    localparam [BEAT-1:0] BETWEEN = SPAN > 1 ? response(pattern_of(s)) : 0;
    localparam [BEAT-1:0] IN_LAST = SPAN > 0 ? response(added(s, LAST)) : 0;

    logic first, between, last;  // two beats ahead
    always_ff @(posedge clk)
      if (rst) begin
        first   <= is_at(s, FLAGGED, FIRST);
        between <= FLAGGED != FIRST && FLAGGED - FIRST < SPAN;
        last    <= is_at(s, FLAGGED, LAST);
      end else if (step) begin
        first   <= is_at(s, count, FIRST);
        between <= (first || between) && !is_at(s, count, LAST);
        last    <= is_at(s, count, LAST);
      end

    logic [BEAT-1:0] own, sum;
    assign own = {BEAT{first}} & IN_FIRST ^ {BEAT{between}} & BETWEEN ^ {BEAT{last}} & IN_LAST;
    if (s == 0) begin : head
      assign sum = own ^ STEADY;
    end else begin : rest
      assign sum = own ^ stretch[s-1].sum;
    end
  end

  for (genvar i = 0; i < BEAT; i++) begin : lane
    assign coasted[i] = ^(bits[HELD-1-:D] & TAPS[i*D+:D]);
  end

  always_ff @(posedge clk)
    if (rst) begin
      count      <= COUNTED;
      round_ends <= &COUNTED[R-1:B];
      push       <= PUSH_1;
      bits       <= BITS_0;
    end else if (step) begin
      count      <= {count[N-1:R] + (N - R)'(round_ends), count[R-1:B] + 1'b1};
      round_ends <= count[R-1:B] == LAST_BUT_ONE;
      push       <= stretch[6].sum;
      bits       <= HELD'({coasted ^ push, bits} >> BEAT);
    end

  if (WIDTH_IS_GOOD && WIDTH < BEAT) begin : narrow
    logic [$clog2(BEAT/WIDTH)-1:0] part;
    always_ff @(posedge clk)
      if (rst) part <= 0;
      else if (enable) part <= part + 1'b1;
    assign step = enable && &part;
    assign data = bits[HELD-BEAT+WIDTH*part+:WIDTH];
  end else begin : wide
    assign step = enable;
    assign data = bits[HELD-1-:BEAT];
  end
endmodule
