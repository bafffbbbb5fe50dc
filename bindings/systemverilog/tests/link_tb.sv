// A link from one core to the other, for Icarus, where an X would show. It runs on the source and
// on a netlist. For a whole period the generator must give the library's words, from +words=FILE.
// The link delays them by five bits and flips three.

module link_tb;
  localparam ORDER = 17, WIDTH = 64, WORDS = (1 << ORDER) / WIDTH;
`ifdef NETLIST
  `define PARAMETERS
`else
  `define PARAMETERS #(ORDER, WIDTH)
`endif

  logic clk = 0, rst = 1, locked;
  logic [WIDTH-1:0] sent, previous = 0, received, words[0:WORDS-1];
  logic [47:0] words_checked, bit_errors;
  logic [15:0] lock_losses;
  string path;

  crseq_generator_core `PARAMETERS sender (.clk, .rst, .enable(1'b1), .data(sent));
  crseq_checker_core `PARAMETERS receiver (
      .clk, .rst, .clear(1'b0), .valid(1'b1), .data(received),
      .locked, .words_checked, .bit_errors, .lock_losses);

  task automatic tick;
    #1 clk = 1;
    #1 clk = 0;
  endtask

  initial begin
    if (!$value$plusargs("words=%s", path)) $fatal(1, "give +words=FILE");
    $readmemh(path, words);
    tick;
    rst = 0;
    for (int i = 0; i < WORDS + 100; i++) begin
      if ((sent ^ words[i%WORDS]) !== 0) $fatal(1, "word %0d is wrong", i);
      received = {sent[WIDTH-6:0], previous[WIDTH-1-:5]} ^ (i == 1000 ? 64'h70 : 0);
      previous = sent;
      tick;
    end
    if ({locked, words_checked > 48'(WORDS), bit_errors, lock_losses} !== {2'b11, 48'd3, 16'd0})
      $fatal(1, "locked %b, %0d words, %0d errors", locked, words_checked, bit_errors);
    $display("the link passed");
  end
endmodule
