// With +vectors=FILE, tests the package. With +refusal=NAME, makes a call that must be fatal.

module package_tb;
  import crseq_pkg::*;

  crseq_generator g, other_g;
  crseq_checker c, other_c;
  crseq_report result;

  function automatic void require(bit condition, string what);
    if (!condition) $fatal(1, "failed: %s", what);
  endfunction

  function automatic void check_vector(longint order, crseq_rule_e rule, string join_bits,
                                       string position, string bits);
    string window = bits.substr(0, int'(order) - 1);
    longint unsigned start = 0;
    int done = 0;
    g = new(order, rule, join_bits);
    c = new(order, rule, join_bits);
    require(g.get_order() == order[31:0] && c.get_order() == order[31:0], "get_order");
    require(g.get_rule() == rule && c.get_rule() == rule, "get_rule");
    require(g.get_join() == c.get_join(), "the checker's get_join");
    if (join_bits != "" || rule == CRSEQ_PLAIN) require(g.get_join() == join_bits, "get_join");
    require(g.get_polynomial() == c.get_polynomial(), "the checker's get_polynomial");
    if (rule == CRSEQ_PRBS) require(g.get_polynomial() == g.get_join(), "get_polynomial");
    else require(g.get_polynomial() == "", "no polynomial");
    if (order <= 63) begin
      require(g.get_period() == (64'd1 << order) - 64'(rule == CRSEQ_PRBS), "get_period");
      require(c.get_period() == g.get_period(), "the checker's get_period");
    end
    if (position == "-") g.set_window(window);
    else require($sscanf(position, "%d", start) == 1, "a position");
    if (start != 0) begin
      g.seek(start);
      require(g.tell() == start, "tell");
      require(g.locate(window) == start, "locate");
    end
    require(g.get_window() == window, "get_window");

    for (int width = 64; done + width <= bits.len(); width = (width + 21) % 65) begin
      bit [63:0] expected = 0;
      for (int i = 0; i < width; i++) expected = {expected[62:0], bits[done+i] == "1"};
      require(g.next_word(64'(width)) == expected, "next_word");
      c.feed_word(expected, 64'(width));
      done += width;
    end
    for (; done < bits.len(); done++) begin
      require(g.next_bit() == (bits[done] == "1"), "next_bit");
      c.feed_bit(bits[done] == "1");
    end

    for (longint i = 0; i < order; i++) c.feed_word(g.next_word(64), 64);
    result = c.report();
    require(result.locked && result.bit_errors == 0 && result.slips == 0, "a clean lock");
    g.free();
    c.free();
  endfunction

  function automatic void test_vectors(string path);
    int file, count = 0;
    string line;
    file = $fopen(path, "r");
    while ($fgets(line, file) != 0) begin
      // Split here, since the longest field outgrows the buffer of Verilator's $sscanf.
      string fields[$];
      int from = 0;
      for (int i = 0; i < line.len(); i++) begin
        if (line[i] == " " || line[i] == "\n") begin
          fields.push_back(line.substr(from, i - 1));
          from = i + 1;
        end
      end
      if (line[0] != "#") begin
        string order = fields[0], rule = fields[1];
        if (fields[2] == "-") fields[2] = "";
        check_vector(64'(order.atoi()), crseq_rule_e'(rule.atoi()), fields[2], fields[3], fields[4]);
        count++;
      end
      fields.delete();
    end
    require(count > 50, "the vectors were read");
    $display("%0d vectors", count);
  endfunction

  function automatic void test_slip_and_polarity();
    g = new(31);
    c = new(31);
    require(!g.get_inverted(), "not inverted at first");
    g.set_inverted(1);
    require(g.get_inverted(), "get_inverted");
    for (int i = 0; i < 100; i++) begin
      if (i == 50) g.seek(g.tell() - 7);
      c.feed_word(g.next_word(40), 40);
    end
    result = c.report();
    require(result.inverted && result.slips == 1 && result.lock_losses == 0, "one slip");
    require(result.bits_seen == 4000 && result.bits_checked > 3000, "the counts");
    require(result.bits_inserted == 7 && result.bits_dropped == 0, "the slip's bits");
    require(result.unsized_slips == 0, "the slip has a size");
    require(c.last_slip() == -7, "last_slip");
    require(c.position() == 3992, "position");
    require(g.next_word(0) == 0, "an empty word");
    c.reset();
    g.reset();
    result = c.report();
    require(!result.locked && result.bits_seen == 0, "the checker's reset");
    require(g.tell() == 0, "the generator's reset");
  endfunction

  function automatic void test_the_list_of_errors();
    g = new(31, CRSEQ_BALANCED);
    c = new(31, CRSEQ_BALANCED);
    c.list_errors(3);
    for (int i = 0; i < 2000; i++)
      c.feed_word(g.next_word(10) ^ (i == 0 ? 'h200 : i == 50 ? 'h201 : i == 90 ? 1 : 0), 10);
    result = c.report();
    require(result.bit_errors == 4 && result.bits_checked == 20000, "every bit is checked");
    require(result.bursts == 1 && result.longest_burst == 10, "one burst");
    require(result.bits_settled > 909 && result.bits_settled <= 20000, "bits_settled");
    other_c = c.copy();
    c.reset();
    require(c.listed_errors() == 0 && other_c.listed_errors() == 3, "the first errors are listed");
    require(other_c.error_index(0) == 0 && other_c.error_index(2) == 509, "error_index");
    c.free();
    other_c.free();
  endfunction

  function automatic void send(int words);
    repeat (words) c.feed_word(g.next_word(50), 50);
  endfunction

  function automatic void send_noise();
    bit [63:0] state = 1;
    repeat (200) begin
      state = state * 64'd6364136223846793005 + 1;
      c.feed_word(state >> 32, 32);
    end
  endfunction

  function automatic void require_failures(real limit, int unsigned flags, string message);
    string whole = crseq_failure_message(c.failures(limit));
    require(c.failures(limit) == flags && c.passed(limit) == (flags == 0), message);
    require(whole.substr(0, message.len() - 1) == message, whole);
  endfunction

  function automatic void test_the_verdict();
    g = new(31, CRSEQ_BALANCED);
    c = new(31, CRSEQ_BALANCED);
    require_failures(0.0, CRSEQ_FAIL_NOT_FOUND, "the pattern was not found");
    send(2000);
    require_failures(3e-5, 0, "pass");
    require_failures(2.9e-5, CRSEQ_FAIL_TOO_SHORT, "too few bits");
    require(c.passed() && c.passed(2.9e-5, 0.9), "no limit, and a lower confidence");
    c.feed_bit(!g.next_bit());
    send(100);
    require(!c.passed() && c.failures() == CRSEQ_FAIL_ERRORS, "no error is allowed by default");
    require_failures(0.0, CRSEQ_FAIL_ERRORS, "more bits are wrong");
    void'(g.next_word(3));
    send(100);
    require_failures(0.0, CRSEQ_FAIL_SLIPPED | CRSEQ_FAIL_ERRORS, "the stream slipped");
    c.reset();
    repeat (10) c.feed_word(0, 50);
    send_noise();
    send(100);
    require(c.report().idle_bits >= 500 && c.report().idle_bits <= 532, "idle_bits");
    require_failures(1.0, CRSEQ_FAIL_UNCHECKED, "more than 256 bits");
    send_noise();
    require_failures(1.0, CRSEQ_FAIL_LOCK_LOST | CRSEQ_FAIL_UNCHECKED, "the lock was lost");
    require($sformatf("%.4e", crseq_error_rate_bound(0, 1_000_000)) == "2.9957e-06", "the bound");
    require($sformatf("%.4e", crseq_error_rate_bound(10, 1000, 0.99)) == "2.0145e-02", "at 99%");
  endfunction

  function automatic void test_clear();
    g = new(17, CRSEQ_PRBS);
    c = new(17, CRSEQ_PRBS);
    c.list_errors(9);
    c.feed_bit(g.next_bit());
    require(!c.try_clear(), "no clear before the first lock");
    send(100);
    c.feed_bit(!g.next_bit());
    send(100);
    result = c.report();
    require(result.bits_seen == 10002 && c.listed_errors() == 1, "a refusal changes nothing");
    c.clear();
    send(2);
    c.feed_bit(!g.next_bit());
    send(100);
    result = c.report();
    require(result.bits_checked == 5101 && result.bit_errors == 1, "the counts start again");
    require(c.listed_errors() == 1 && c.error_index(0) == 100, "the list starts again");
    require(result.settled_checked == result.bits_settled, "settled_checked");
    require(result.settled_errors == 1, "settled_errors");
    require(c.try_clear(), "try_clear");
    send(1);
    require(c.passed(), "the lock is kept");
  endfunction

  function automatic void test_saved_state();
    bit [63:0] expected;
    g = new(12, CRSEQ_PLAIN);
    void'(g.next_word(50));
    other_g = new(64'(g.get_order()), g.get_rule(), g.get_join());
    other_g.set_window(g.get_window());
    expected = g.next_word(64);
    require(other_g.next_word(64) == expected, "the plain rule resumes");
  endfunction

  function automatic void test_copies();
    g = new(5);
    c = new(5);
    other_g = g.copy();
    other_c = c.copy();
    c.feed_word(g.next_word(7), 7);
    result = other_c.report();
    require(other_g.get_window() == "11111" && result.bits_seen == 0, "a copy is independent");
    other_g.free();
    other_c.free();

    other_g = new g;
    other_c = new c;
    result = other_c.report();
    require(other_g.tell() == 7 && result.bits_seen == 7, "a shallow copy shares");
    g.free();
    c.free();
    other_g.free();
    other_c.free();
  endfunction

  function automatic void refuse(string name);
    // A constant NaN does not compile under Verilator.
    real not_a_number = $sqrt(-1.0 * name.len());
    g = new(5);
    c = new(5);
    if (name == "wide-order") g = new(64'h1_0000_0005);
    if (name == "negative-order") c = new(-64'sd4294967291);
    if (name == "even-order") g = new(6);
    if (name == "balanced-order") g = new(65, CRSEQ_BALANCED);
    if (name == "bad-join") c = new(5, CRSEQ_PCR4, "0001");
    if (name == "bad-polynomial") c = new(7, CRSEQ_PRBS, "x^7+x^5+1");
    if (name == "zero-window") begin
      g = new(7, CRSEQ_PRBS);
      g.set_window("0000000");
    end
    if (name == "negative-width") void'(g.next_word(-1));
    if (name == "wide-word") c.feed_word(0, 64'h1_0000_0008);
    if (name == "short-window") g.set_window("0101");
    if (name == "bad-window") g.set_window("01021");
    if (name == "unlisted") void'(c.error_index(0));
    if (name == "negative-list") c.list_errors(-1);
    if (name == "no-lock") void'(c.position());
    if (name == "early-clear") c.clear();
    if (name == "nan-limit") void'(c.passed(not_a_number));
    if (name == "high-limit") void'(c.failures(1.1));
    if (name == "percent-confidence") void'(c.passed(0.0, 95.0));
    if (name == "nan-confidence") void'(crseq_error_rate_bound(0, 9, not_a_number));
    if (name == "negative-errors") void'(crseq_error_rate_bound(-1, 9));
    if (name == "negative-bits") void'(crseq_error_rate_bound(0, -1));
    if (name == "freed") begin
      g.free();
      g.free();
      g.reset();
    end
    if (name == "freed-through-a-copy") begin
      other_c = new c;
      other_c.free();
      c.reset();
    end
  endfunction

  initial begin
    string argument;
    if ($value$plusargs("refusal=%s", argument)) begin
      refuse(argument);
    end else begin
      require($value$plusargs("vectors=%s", argument) != 0, "+vectors is given");
      test_vectors(argument);
      test_slip_and_polarity();
      test_the_list_of_errors();
      test_the_verdict();
      test_clear();
      test_saved_state();
      test_copies();
    end
    $finish;
  end
endmodule
