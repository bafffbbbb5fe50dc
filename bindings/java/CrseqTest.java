import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Usage: CrseqTest VECTORS_FILE */
public final class CrseqTest {
    private static byte[] pack(String bits) {
        var bytes = new byte[(bits.length() + 7) / 8];
        for (int i = 0; i < bits.length(); i++) {
            if (bits.charAt(i) == '1') bytes[i / 8] |= (byte) (0x80 >> i % 8);
        }
        return bytes;
    }

    private static void checkVector(String line) {
        var fields = line.split(" ");
        int order = Integer.parseInt(fields[0]), rule = Integer.parseInt(fields[1]);
        String join = fields[2].equals("-") ? null : fields[2], position = fields[3];
        byte[] expected = pack(fields[4].substring(0, fields[4].length() / 8 * 8));
        try (var generator = new Crseq(order, rule, join)) {
            if (position.equals("-")) generator.setWindow(expected);
            else if (!position.equals("0")) generator.seek(Long.parseUnsignedLong(position));
            if (!Arrays.equals(generator.read(expected.length), expected)) {
                throw new AssertionError(line);
            }
        }
    }

    private static void refused(String cause, Runnable call) {
        try {
            call.run();
        } catch (RuntimeException error) {
            if (error.toString().contains(cause)) return;
            throw error;
        }
        throw new AssertionError("not refused: " + cause);
    }

    public static void main(String[] arguments) throws IOException {
        var vectors = Files.readAllLines(Path.of(arguments[0]));
        vectors.removeIf(line -> line.isEmpty() || line.startsWith("#"));
        if (vectors.size() < 50) throw new AssertionError("too few vectors");
        vectors.forEach(CrseqTest::checkVector);

        refused("even order", () -> new Crseq(6, 0, null));
        refused("out of range", () -> new Crseq(-5, 0, null));
        refused("NUL", () -> new Crseq(5, 0, "0011\0"));
        var generator = new Crseq(5, 0, null);
        refused("NegativeArraySize", () -> generator.read(-1));
        generator.seek(-1);
        if (generator.read(0).length != 0 || generator.read(1)[0] != 0x7d) {
            throw new AssertionError("position -1");
        }
        try (var prbs = new Crseq(7, 4, "x^7+x^6+1")) {
            prbs.seek(-1);
            if (prbs.read(1)[0] != 0x7f) throw new AssertionError("position -1 of a PRBS");
        }
        generator.close();
        generator.close();
        refused("NULL", () -> generator.read(1));
        System.out.println("java: " + vectors.size() + " vectors and the refusals ... ok");
    }
}
