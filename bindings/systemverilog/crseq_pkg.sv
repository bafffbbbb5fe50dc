// Generates and checks CR de Bruijn sequences and PRBS, over DPI-C. Compile crseq_dpi.c with it.
// A failed call ends the simulation through $fatal, with the library's message.
// Names that begin with `internal_` or `crseq_dpi_` may change.

package crseq_pkg;

  typedef enum int unsigned {
    CRSEQ_PCR3     = 0,
    CRSEQ_PCR4     = 1,
    CRSEQ_PLAIN    = 2,
    CRSEQ_BALANCED = 3,
    CRSEQ_PRBS     = 4
  } crseq_rule_e;

  // The flags of a checker's `failures`. crseq.h describes each.
  typedef enum int unsigned {
    CRSEQ_FAIL_NOT_FOUND = 1,
    CRSEQ_FAIL_LOCK_LOST = 2,
    CRSEQ_FAIL_SLIPPED   = 4,
    CRSEQ_FAIL_UNCHECKED = 8,
    CRSEQ_FAIL_ERRORS    = 16,
    CRSEQ_FAIL_TOO_SHORT = 32
  } crseq_failure_e;

  // A class, so that fields can be added, and since Verilator's methods cannot return a struct.
  class crseq_report;
    bit locked;
    bit inverted;
    longint unsigned bits_seen;
    longint unsigned bits_checked;
    longint unsigned bit_errors;
    longint unsigned slips;
    longint unsigned lock_losses;
    longint unsigned bits_dropped;
    longint unsigned bits_inserted;
    longint unsigned unsized_slips;
    longint unsigned bursts;
    longint unsigned longest_burst;
    longint unsigned bits_settled;
    longint unsigned settled_checked;
    longint unsigned settled_errors;
    longint unsigned idle_bits;
  endclass

  typedef bit [4095:0] internal_window_t;
  typedef bit [4095:0][7:0] internal_join_t;
  typedef bit [15:0][63:0] internal_report_t;

  import "DPI-C" function string crseq_status_message(int status);
  // A sentence for the lowest flag in `failures`, or "pass" for 0.
  import "DPI-C" function string crseq_failure_message(int unsigned failures);

  import "DPI-C" function int crseq_dpi_init(
      int unsigned order, int unsigned rule, string join_bits, output chandle g);
  import "DPI-C" function int crseq_clone(chandle g, output chandle copy);
  import "DPI-C" function void crseq_free(chandle g);
  import "DPI-C" function int crseq_reset(chandle g);
  import "DPI-C" function int crseq_next_bit(chandle g);
  import "DPI-C" function int crseq_next_bits(
      chandle g, int unsigned count, output longint unsigned bits);
  import "DPI-C" function int crseq_get_order(chandle g, output int unsigned order);
  import "DPI-C" function int crseq_get_rule(chandle g, output int unsigned rule);
  import "DPI-C" function int crseq_dpi_get_join(chandle g, output internal_join_t text);
  import "DPI-C" function int crseq_get_period(chandle g, output longint unsigned bits);
  import "DPI-C" function int crseq_get_inverted(chandle g, output int inverted);
  import "DPI-C" function int crseq_set_inverted(chandle g, int inverted);
  import "DPI-C" function int crseq_seek(chandle g, longint unsigned position);
  import "DPI-C" function int crseq_tell(chandle g, output longint unsigned position);
  import "DPI-C" function int crseq_dpi_get_window(chandle g, output internal_window_t bits);
  import "DPI-C" function int crseq_dpi_set_window(chandle g, internal_window_t bits);
  import "DPI-C" function int crseq_dpi_locate(
      chandle g, internal_window_t bits, int unsigned bit_count, output longint unsigned position);

  import "DPI-C" function int crseq_dpi_checker_init(
      int unsigned order, int unsigned rule, string join_bits, output chandle c);
  import "DPI-C" function int crseq_checker_clone(chandle c, output chandle copy);
  import "DPI-C" function void crseq_checker_free(chandle c);
  import "DPI-C" function int crseq_checker_reset(chandle c);
  import "DPI-C" function int crseq_checker_get_order(chandle c, output int unsigned order);
  import "DPI-C" function int crseq_checker_get_rule(chandle c, output int unsigned rule);
  import "DPI-C" function int crseq_dpi_checker_get_join(chandle c, output internal_join_t text);
  import "DPI-C" function int crseq_checker_get_period(chandle c, output longint unsigned bits);
  import "DPI-C" function int crseq_dpi_feed(
      chandle c, chandle errors, int unsigned width, longint unsigned word);
  import "DPI-C" function int crseq_dpi_clear(chandle c, chandle errors);
  import "DPI-C" function int crseq_dpi_report(chandle c, output internal_report_t fields);
  import "DPI-C" function int crseq_dpi_list_new(
      longint unsigned capacity, chandle model, output chandle errors);
  import "DPI-C" function void crseq_dpi_list_free(chandle errors);
  import "DPI-C" function void crseq_dpi_list_clear(chandle errors);
  import "DPI-C" function longint crseq_dpi_list_size(chandle errors);
  import "DPI-C" function longint unsigned crseq_dpi_list_at(chandle errors, longint number);
  import "DPI-C" function int crseq_checker_position(chandle c, output longint unsigned position);
  import "DPI-C" function int crseq_checker_last_slip(chandle c, output longint bits);
  import "DPI-C" function int crseq_checker_verdict(
      chandle c, real max_error_rate, real confidence, output int unsigned failures);
  import "DPI-C" crseq_error_rate_bound = function int internal_error_rate_bound(
      longint unsigned errors, longint unsigned bits, real confidence, output real bound);

  function automatic void internal_check(int status);
    if (status < 0) $fatal(1, "crseq: %s", crseq_status_message(status));
  endfunction

  // Orders and widths arrive as longint, since an int would drop high bits without a word.
  // An order that does not fit becomes one that the library refuses.
  function automatic int unsigned internal_order(longint order);
    return order[63:32] == 0 ? order[31:0] : '1;
  endfunction

  function automatic int unsigned internal_width(longint width);
    if (width < 0 || width > 64) $fatal(1, "crseq: a word has 0 to 64 bits, not %0d", width);
    return width[31:0];
  endfunction

  function automatic internal_window_t internal_parse(string text, int unsigned order);
    internal_window_t bits = 0;
    if (text.len() != order) $fatal(1, "crseq: a window has %0d bits, not %0d", order, text.len());
    for (int i = 0; i < text.len(); i++) begin
      if (text[i] != "0" && text[i] != "1") $fatal(1, "crseq: a window holds only '0' and '1'");
      bits[i] = text[i] == "1";
    end
    return bits;
  endfunction

  function automatic string internal_text(internal_window_t bits, int unsigned length);
    string text = "";
    for (int i = 0; i < length; i++) text = $sformatf("%s%b", text, bits[i]);
    return text;
  endfunction

  function automatic string internal_join(internal_join_t characters);
    string text = "";
    for (int i = 0; characters[i] != 0; i++) text = $sformatf("%s%c", text, characters[i]);
    return text;
  endfunction

  // The error rate that `errors` in `bits` stay below, if errors are independent.
  function automatic real crseq_error_rate_bound(longint errors, longint bits,
                                                 real confidence = 0.95);
    real bound;
    // Negative bits would pass for very many, so they become a count that the library refuses.
    internal_check(internal_error_rate_bound(errors, bits < 0 ? 0 : bits, confidence, bound));
    return bound;
  endfunction

  // A shallow copy of an object shares this, so that neither is left holding a freed handle.
  class internal_owner;
    chandle handle;
    chandle error_list;
    longint unsigned list_capacity;
  endclass

  // An endless stream of one sequence, from position 0. Any mix of reads gives one unbroken stream.
  class crseq_generator;
    local internal_owner owner = new;

    // `join_bits` is the join, such as "001011", or "" for the default and for the plain rule.
    // Under CRSEQ_PRBS it is the polynomial, such as "x^7+x^6+1", or "" for the default.
    function new(longint order, crseq_rule_e rule = CRSEQ_PCR3, string join_bits = "");
      internal_check(crseq_dpi_init(internal_order(order), rule, join_bits, owner.handle));
    endfunction

    // Classes have no destructors. A second call does nothing.
    function void free();
      crseq_free(owner.handle);
      owner.handle = null;
    endfunction

    // An independent generator. `new other` would share the stream.
    function crseq_generator copy();
      crseq_generator twin = new(3);
      twin.free();
      internal_check(crseq_clone(owner.handle, twin.owner.handle));
      return twin;
    endfunction

    function int unsigned get_order();
      int unsigned order;
      internal_check(crseq_get_order(owner.handle, order));
      return order;
    endfunction

    function crseq_rule_e get_rule();
      int unsigned rule;
      internal_check(crseq_get_rule(owner.handle, rule));
      return crseq_rule_e'(rule);
    endfunction

    // The join or polynomial, written out even if it is the default. It is "" under the plain rule.
    function string get_join();
      internal_join_t characters;
      internal_check(crseq_dpi_get_join(owner.handle, characters));
      return internal_join(characters);
    endfunction

    // The polynomial, such as "x^7+x^6+1". It is "" under any rule but CRSEQ_PRBS.
    function string get_polynomial();
      if (get_rule() != CRSEQ_PRBS) return "";
      return get_join();
    endfunction

    // The bits in a period: 2^order, or one fewer under CRSEQ_PRBS. It needs an order up to 63.
    function longint unsigned get_period();
      longint unsigned bits;
      internal_check(crseq_get_period(owner.handle, bits));
      return bits;
    endfunction

    function bit next_bit();
      int result = crseq_next_bit(owner.handle);
      internal_check(result);
      return result[0];
    endfunction

    // The next `width` bits, up to 64. The first is bit width - 1 of the result.
    function bit [63:0] next_word(longint width);
      longint unsigned word = 0;
      if (width != 0) internal_check(crseq_next_bits(owner.handle, internal_width(width), word));
      return word;
    endfunction

    function void reset();
      internal_check(crseq_reset(owner.handle));
    endfunction

    // Inverts the output. Windows and positions stay as they are.
    function void set_inverted(bit inverted);
      internal_check(crseq_set_inverted(owner.handle, int'(inverted)));
    endfunction

    function bit get_inverted();
      int inverted;
      internal_check(crseq_get_inverted(owner.handle, inverted));
      return inverted != 0;
    endfunction

    // The position is taken modulo the period.
    function void seek(longint unsigned position);
      internal_check(crseq_seek(owner.handle, position));
    endfunction

    function longint unsigned tell();
      longint unsigned position;
      internal_check(crseq_tell(owner.handle, position));
      return position;
    endfunction

    // The next `order` bits before inversion, as characters '0' and '1'.
    function string get_window();
      internal_window_t bits;
      internal_check(crseq_dpi_get_window(owner.handle, bits));
      return internal_text(bits, get_order());
    endfunction

    function void set_window(string window);
      internal_check(crseq_dpi_set_window(owner.handle, internal_parse(window, get_order())));
    endfunction

    function longint unsigned locate(string window);
      longint unsigned position;
      internal_window_t bits = internal_parse(window, get_order());
      internal_check(crseq_dpi_locate(owner.handle, bits, get_order(), position));
      return position;
    endfunction
  endclass

  // Locks onto a received stream in either polarity, and counts its errors and slips.
  class crseq_checker;
    local internal_owner owner = new;

    function new(longint order, crseq_rule_e rule = CRSEQ_PCR3, string join_bits = "");
      internal_check(crseq_dpi_checker_init(internal_order(order), rule, join_bits, owner.handle));
    endfunction

    function void free();
      crseq_checker_free(owner.handle);
      owner.handle = null;
      list_errors(0);
    endfunction

    // From now on, keeps the indices of up to `capacity` errors. The rest are only counted.
    function void list_errors(longint capacity);
      if (capacity < 0) $fatal(1, "crseq: a list cannot hold %0d errors", capacity);
      crseq_dpi_list_free(owner.error_list);
      owner.list_capacity = capacity;
      internal_check(crseq_dpi_list_new(capacity, null, owner.error_list));
    endfunction

    function longint listed_errors();
      return crseq_dpi_list_size(owner.error_list);
    endfunction

    // The index of a listed error, from 0 at the first bit fed. The indices ascend.
    function longint unsigned error_index(longint number);
      if (number < 0 || number >= listed_errors())
        $fatal(1, "crseq: %0d errors are listed, so none has number %0d", listed_errors(), number);
      return crseq_dpi_list_at(owner.error_list, number);
    endfunction

    // An independent checker with the same lock, counts and list.
    function crseq_checker copy();
      crseq_checker twin = new(3);
      twin.free();
      internal_check(crseq_checker_clone(owner.handle, twin.owner.handle));
      twin.owner.list_capacity = owner.list_capacity;
      internal_check(
          crseq_dpi_list_new(owner.list_capacity, owner.error_list, twin.owner.error_list));
      return twin;
    endfunction

    function int unsigned get_order();
      int unsigned order;
      internal_check(crseq_checker_get_order(owner.handle, order));
      return order;
    endfunction

    function crseq_rule_e get_rule();
      int unsigned rule;
      internal_check(crseq_checker_get_rule(owner.handle, rule));
      return crseq_rule_e'(rule);
    endfunction

    // The join or polynomial, written out even if it is the default. It is "" under the plain rule.
    function string get_join();
      internal_join_t characters;
      internal_check(crseq_dpi_checker_get_join(owner.handle, characters));
      return internal_join(characters);
    endfunction

    // The polynomial, such as "x^7+x^6+1". It is "" under any rule but CRSEQ_PRBS.
    function string get_polynomial();
      if (get_rule() != CRSEQ_PRBS) return "";
      return get_join();
    endfunction

    // The bits in a period: 2^order, or one fewer under CRSEQ_PRBS. It needs an order up to 63.
    function longint unsigned get_period();
      longint unsigned bits;
      internal_check(crseq_checker_get_period(owner.handle, bits));
      return bits;
    endfunction

    function void feed_bit(logic value);
      feed_word(64'(value), 1);
    endfunction

    // Checks the low `width` bits of `word`, in the order of `next_word`.
    function void feed_word(logic [63:0] word, longint width);
      int unsigned count = internal_width(width);
      logic [63:0] aligned = word << (64 - count);
      if ($isunknown(aligned)) $fatal(1, "crseq: the checker was fed an X or a Z");
      internal_check(crseq_dpi_feed(owner.handle, owner.error_list, count, aligned));
    endfunction

    function crseq_report report();
      crseq_report r = new;
      internal_report_t fields;
      internal_check(crseq_dpi_report(owner.handle, fields));
      r.locked = fields[0] != 0;
      r.inverted = fields[1] != 0;
      r.bits_seen = fields[2];
      r.bits_checked = fields[3];
      r.bit_errors = fields[4];
      r.slips = fields[5];
      r.lock_losses = fields[6];
      r.bits_dropped = fields[7];
      r.bits_inserted = fields[8];
      r.unsized_slips = fields[9];
      r.bursts = fields[10];
      r.longest_burst = fields[11];
      r.bits_settled = fields[12];
      r.settled_checked = fields[13];
      r.settled_errors = fields[14];
      r.idle_bits = fields[15];
      return r;
    endfunction

    // The verdict on the bits fed so far. A `max_error_rate` of 0 allows no error. With any other,
    // `crseq_error_rate_bound` at this `confidence` must be within it.
    function bit passed(real max_error_rate = 0.0, real confidence = 0.95);
      return failures(max_error_rate, confidence) == 0;
    endfunction

    // The same verdict as CRSEQ_FAIL_ flags, which are 0 for a pass.
    function int unsigned failures(real max_error_rate = 0.0, real confidence = 0.95);
      int unsigned flags;
      internal_check(crseq_checker_verdict(owner.handle, max_error_rate, confidence, flags));
      return flags;
    endfunction

    // The position of the last bit checked. It needs a lock.
    function longint unsigned position();
      longint unsigned last;
      internal_check(crseq_checker_position(owner.handle, last));
      return last;
    endfunction

    // The bits dropped in the last slip, negative if inserted. It needs a slip in the report.
    function longint last_slip();
      longint bits;
      internal_check(crseq_checker_last_slip(owner.handle, bits));
      return bits;
    endfunction

    function void reset();
      internal_check(crseq_checker_reset(owner.handle));
      crseq_dpi_list_clear(owner.error_list);
    endfunction

    // Starts the counts, the verdict and the list of errors again, and keeps the lock.
    function void clear();
      if (!try_clear()) $fatal(1, "crseq: the checker has not locked yet, so it cannot be cleared");
    endfunction

    // As `clear`, but before the first lock it changes nothing and returns 0.
    function bit try_clear();
      int result = crseq_dpi_clear(owner.handle, owner.error_list);
      internal_check(result);
      return result[0];
    endfunction
  endclass

endpackage
