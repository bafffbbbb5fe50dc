// Sends the pattern through a two-stage link that flips one bit, and asks for the verdict on it.

module loopback_tb;
  import crseq_pkg::*;

  localparam longint WIDTH = 20;
  localparam longint WORDS = 1000;
  localparam real MAX_ERROR_RATE = 1e-3;

  crseq_generator pattern;
  crseq_checker receiver;
  crseq_report result;

  bit clock;
  longint cycle;
  logic [WIDTH-1:0] sent, received;
  bit sent_valid, received_valid;

  initial forever #1 clock = !clock;

  // The link: put the design under test here.
  always @(posedge clock) begin
    received <= sent ^ (cycle == WORDS / 2 ? 'h10 : 0);
    received_valid <= sent_valid;
    cycle <= cycle + 1;
  end

  initial begin
    pattern  = new(31, CRSEQ_BALANCED);
    receiver = new(31, CRSEQ_BALANCED);
    pattern.seek(1_234_567_890);
    do begin
      @(negedge clock);
      sent = WIDTH'(pattern.next_word(WIDTH));
      sent_valid = 1;
      if (received_valid) receiver.feed_word(64'(received), WIDTH);
    end while (cycle <= WORDS);

    result = receiver.report();
    $display("%0d bits, %0d error, %0d slips", result.bits_seen, result.bit_errors, result.slips);
    if (!receiver.passed(MAX_ERROR_RATE))
      $fatal(1, "%s", crseq_failure_message(receiver.failures(MAX_ERROR_RATE)));
    pattern.free();
    receiver.free();
    $finish;
  end
endmodule
