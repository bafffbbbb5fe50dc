import com.sun.jna.IntegerType;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.util.HexFormat;

public final class Crseq implements AutoCloseable {
    public static final class Size extends IntegerType {
        private static final long serialVersionUID = 1;
        public Size() { this(0); }
        public Size(int value) { super(Native.SIZE_T_SIZE, value, true); }
    }

    public interface C extends Library {
        String crseq_status_message(int status);
        int crseq_init(int order, int rule, String join, PointerByReference out);
        int crseq_get_period(Pointer g, long[] bits);
        int crseq_seek(Pointer g, long position);
        int crseq_set_window(Pointer g, byte[] bits, Size size);
        int crseq_fill_buffer(Pointer g, byte[] buffer, Size size);
        void crseq_free(Pointer g);
    }

    private static final C LIB = Native.load("crseq", C.class);
    private Pointer handle;

    public Crseq(int order, int rule, String join) {
        if (join != null && join.indexOf('\0') >= 0) {
            throw new IllegalArgumentException("the join holds a NUL");
        }
        var out = new PointerByReference();
        check(LIB.crseq_init(order, rule, join, out));
        handle = out.getValue();
    }

    /** The position is taken modulo the period, so -1 is the last bit. */
    public synchronized void seek(long position) {
        // The period of a PRBS does not divide 2^64. Where there is none, the seek gives the reason.
        long[] period = {1};
        LIB.crseq_get_period(handle, period);
        if (position < 0) position = period[0] - 1 - Long.remainderUnsigned(~position, period[0]);
        check(LIB.crseq_seek(handle, position));
    }

    public synchronized void setWindow(byte[] bits) {
        check(LIB.crseq_set_window(handle, bits, new Size(bits.length)));
    }

    public synchronized byte[] read(int size) {
        var buffer = new byte[size];
        check(LIB.crseq_fill_buffer(handle, buffer, new Size(size)));
        return buffer;
    }

    @Override
    public synchronized void close() {
        LIB.crseq_free(handle);
        handle = null;
    }

    private static void check(int status) {
        if (status < 0) throw new IllegalArgumentException(LIB.crseq_status_message(status));
    }

    public static void main(String[] arguments) {
        try (var generator = new Crseq(31, 0, null)) {
            generator.seek(1_234_567_890);
            System.out.println(HexFormat.of().formatHex(generator.read(4)));
        }
    }
}
