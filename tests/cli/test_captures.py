"""Reads captures that sigrok-cli and Icarus Verilog wrote, and compares with sigrok's decoders."""

import json
import random
import subprocess

from command import CRSEQ, CommandTest

BENCH = """
`timescale 1ns / 1ps
module link(input clock, input [9:0] word);
endmodule
module bench;
  reg [9:0] memory [0:255];
  reg [9:0] word;
  reg clock = 0, valid = 0, serial;
  integer next = 0, tick = 0, i;
  link receiver(clock, word);
  always #5 clock = !clock;
  always @(posedge clock) begin
    tick <= tick + 1;
    valid <= tick % 7 != 3 && next < 256;
    word <= tick % 7 != 3 ? memory[next] : 10'bx;
    next <= next + (tick % 7 != 3);
  end
  initial begin
    $readmemh("words.mem", memory);
    $dumpfile("bench.vcd");
    $dumpvars(0, bench);
    #7 for (i = 0; i < 2560; i = i + 1) begin
      serial = memory[i / 10][9 - i % 10];
      #3.21;
    end
    $writememb("words.memb", memory);
    $finish;
  end
endmodule
"""


class Captures(CommandTest):
    def assert_bits(self, bit_count, arguments):
        """The capture holds so many bits of order 15 from position 0. Returns the report."""
        report = json.loads(self.crseq(f"check 15 --json {arguments}"))
        found = report["bits_seen"], report["position"], report["inverted"]
        self.assertEqual(found, (bit_count, bit_count - 1, False), arguments)
        return report

    def test_we_read_what_sigrok_writes(self):
        bits = self.bits("15 --bits 4096")
        times = [sample / 5.02 for sample in range(int(4096 * 5.02))]
        samples = bytes(int(bits[int(time)]) << 1 | (time % 1 > 0.5) for time in times)
        (self.folder / "raw.bin").write_bytes(samples)
        source = ["-I", "binary:numchannels=2:samplerate=5000000", "-i", "raw.bin"]
        names = ["-C", "0=clk,1=dat"]
        for name, options, data, clock in [
            ("plain.csv", ["-O", "csv"], "2", "1"),
            ("numbers.csv", ["-O", "csv:label=channel"], "2", "1"),
            ("comment.csv", ["-O", "csv", *names], "dat", "clk"),
            ("names.csv", ["-O", "csv:label=channel", *names], "dat", "clk"),
            ("numbers.vcd", ["-O", "vcd"], "1", "0"),
            ("names.vcd", ["-O", "vcd", *names], "dat", "clk"),
        ]:
            with self.subTest(name):
                self.tool("sigrok-cli", *source, *options, "-o", name)
                self.assert_bits(4096, f"{name} --column {data} --clock {clock}")
                for flag in ["--bit-rate 1M", "--samples-per-bit 5", "--samples-per-bit auto"]:
                    report = self.assert_bits(4096, f"{name} --column {data} {flag}")
                    self.assertAlmostEqual(report["bit_rate"], 5e6 / 5.02, delta=200)
                    self.assertAlmostEqual(report["samples_per_bit"], 5.02, delta=0.001)
        self.assert_bits(4096, "raw.bin --format logic --column 2 --samples-per-bit auto")

    def decode(self, samples, decoder, annotations):
        """Saves logic samples at 1 MHz, and returns what sigrok's decoder says of them."""
        (self.folder / "raw.bin").write_bytes(samples)
        source = ["-I", "binary:numchannels=4:samplerate=1000000", "-i", "raw.bin"]
        for form in ["vcd", "csv"]:
            self.tool("sigrok-cli", *source, "-O", form, "-o", f"raw.{form}")
        lines = self.tool("sigrok-cli", *source, "-P", decoder, "-A", annotations).splitlines()
        return [line.split(": ")[1] for line in lines]

    def assert_words(self, words, width, arguments):
        """The capture holds these hex words, which are the pattern. Returns the report."""
        bits = "".join(f"{int(word, 16):0{width}b}" for word in words)
        self.assertEqual(bits, self.bits(f"15 --bits {len(bits)}"))
        command = [CRSEQ, "check", "15", "--json", *arguments.split()]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, check=False)
        self.assertEqual(result.stderr, b"", arguments)
        report = json.loads(result.stdout)
        found = [report[key] for key in ["bits_seen", "position", "bit_errors", "inverted"]]
        self.assertEqual(found, [len(bits), len(bits) - 1, 0, False], arguments)
        return report

    def test_our_uart_agrees_with_sigrok(self):
        rng, bits = random.Random(1), self.bits("15 --bits 2520")
        parities = {"N": "none", "E": "even", "O": "odd", "M": "one", "S": "zero"}
        for framing in ["8N1", "7E1", "8O2", "5M1", "9S1", "6E1.5"]:
            for share, idle in [(0, 1), (0.05, 1), (0.05, 0)]:
                width, kind, line = int(framing[0]), framing[1], [1] * 200
                for start in range(0, len(bits), width):
                    frame = [0, *map(int, reversed(bits[start : start + width]))]
                    if kind != "N":
                        parity = {"E": sum(frame) % 2, "O": 1 - sum(frame) % 2, "M": 1, "S": 0}
                        frame.append(parity[kind] ^ (rng.random() < share))
                    frame.append(int(rng.random() >= share))
                    line += [frame[int(at / 8.8)] for at in range(int(8.8 * len(frame)))]
                    line += [1] * rng.randrange(9, 90)
                decoder = f"uart:rx=0:data_bits={width}:parity={parities[kind]}"
                said = self.decode(
                    bytes(level == idle for level in line),
                    decoder + ("" if idle else ":invert_rx=yes"),
                    "uart=rx-data:rx-parity-err:rx-warnings",
                )
                words = [text for text in said if "error" not in text]
                counts = (
                    f"the UART has {len(words)} frames, with {said.count('Frame error')} framing "
                    f"and {said.count('Parity error')} parity errors"
                )
                logic = "raw.bin --format logic --column D0 --sample-rate 1M"
                for source in [logic, "raw.vcd --column 0", "raw.csv --column name:0"]:
                    with self.subTest(framing, share=share, idle=idle, source=source):
                        arguments = f"{source} --bit-rate 115200 --uart {framing}"
                        report = self.assert_words(words, width, arguments)
                        self.assertIn(counts, report["reading_notes"])
                        self.assertEqual(report["passed"], share == 0)

    def test_our_spi_agrees_with_sigrok(self):
        rng, bits = random.Random(1), self.bits("15 --bits 2048")
        for polarity, phase in [(0, 0), (0, 1), (1, 0), (1, 1)]:
            rows = []
            for start in range(0, len(bits), 32):
                other = [rng.getrandbits(1) for _ in range(8 * rng.randrange(4))]
                for select, transfer in [(4, other), (0, bits[start : start + 32])]:
                    rest = [polarity | 4, polarity | select, polarity | select]
                    clocks = [polarity ^ phase] * 2 + [polarity ^ phase ^ 1] * 2
                    cycles = [clock | int(bit) << 1 for bit in transfer for clock in clocks]
                    rows += rest + [row | select for row in cycles] + rest[::-1]
            decoder = f"spi:clk=0:mosi=1:cs=2:cpol={polarity}:cpha={phase}"
            words = self.decode(bytes(rows), decoder, "spi=mosi-data")
            edge = "rising" if polarity == phase else "falling"
            for source in [
                "raw.bin --format logic --clock D0 --column D1 --valid-low D2",
                "raw.vcd --clock 0 --column name:1 --valid-low name:2",
                "raw.csv --clock name:0 --column name:1 --valid-low name:2",
            ]:
                with self.subTest(source, polarity=polarity, phase=phase):
                    report = self.assert_words(words, 8, f"{source} --edge {edge}")
                    self.assertTrue(report["passed"])

    def test_we_read_what_icarus_writes(self):
        self.crseq("generate 15 --bits 2560 --width 10 -o words.mem")
        (self.folder / "bench.v").write_text(BENCH)
        self.tool("iverilog", "-o", "bench", "bench.v")
        self.tool("vvp", "bench")
        self.assert_bits(2560, "bench.vcd --column word --clock clock --valid valid")
        self.assert_bits(2560, "bench.vcd --column serial --bit-rate 311.5M")
        self.assert_bits(2560, "bench.vcd --column bench.serial --samples-per-bit auto")
        self.assert_bits(2560, "words.memb")
