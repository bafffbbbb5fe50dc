"""Stands in for the instruments of docs/captures.md: writes the files that its recipes read."""

import random
import struct


def dump(scopes, signals, steps):
    """A VCD file in nanoseconds. `signals` has widths by name, and a step is a time and values."""
    codes = dict(zip(signals, "!$%&", strict=False))
    lines = ["$timescale 1 ns $end", *(f"$scope module {scope} $end" for scope in scopes)]
    lines += [f"$var wire {width} {codes[name]} {name} $end" for name, width in signals.items()]
    lines += ["$upscope $end"] * len(scopes) + ["$enddefinitions $end"]
    for time, values in steps:
        lines += [f"#{time}", *(f"b{value} {codes[name]}" for name, value in values.items())]
    return "\n".join(lines) + "\n"


def words(bits, width):
    return [bits[start : start + width] for start in range(0, len(bits) - width + 1, width)]


def logic_analyser(bits):
    steps = []
    for index, bit in enumerate(bits):
        steps += [(1000 * index, {"D0": 0, "D1": bit}), (1000 * index + 500, {"D0": 1})]
    return dump(["libsigrok"], {"D0": 1, "D1": 1}, [*steps, (1000 * len(bits), {})])


def uart(bits):
    line = "".join(f"110{byte[::-1]}1" for byte in words(bits, 8)) + "11"
    steps = [(round(index * 1e9 / 115200), {"RX": bit}) for index, bit in enumerate(line)]
    return dump(["libsigrok"], {"RX": 1}, steps)


def spi(bits):
    steps = []
    for byte in words(bits, 8):
        for bit, select in [*((bit, 0) for bit in byte), (0, 1)]:
            time = 500 * len(steps)
            steps += [(time, {"SCK": 0, "MOSI": bit, "CS": select}), (time + 500, {"SCK": 1})]
    return dump(["libsigrok"], {"SCK": 1, "MOSI": 1, "CS": 1}, steps)


def scope(bits, rng):
    volts = (3.3 * int(bit) + rng.gauss(0, 0.1) for bit in bits for _ in range(10))
    rows = (f"{index * 1e-9:.6e},{level:.3f}\n" for index, level in enumerate(volts))
    return "Model,a scope\nRecord Length,20000\n\nTIME,CH1\n" + "".join(rows)


def debug_core(bits):
    rows = []
    for word in words(bits, 32):
        rows += [f"{int(word[::-1], 2):08x},1", "deadbeef,0"]
    names = "Sample in Buffer,Sample in Window,TRIGGER,top/rx_data[31:0],top/rx_valid\n"
    radices = "Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX\n"
    return names + radices + "".join(f"{index},{index},0,{row}\n" for index, row in enumerate(rows))


def simulator(bits):
    steps = [(0, {"clk": 0, "word": "x", "valid": 0})]
    for index, word in enumerate([*words(bits, 10), "x"]):
        edge = {"clk": 1, "word": word, "valid": int(word != "x")}
        steps += [(10 * index + 5, edge), (10 * index + 10, {"clk": 0})]
    return dump(["bench", "rx"], {"clk": 1, "word": 10, "valid": 1}, steps)


def radio(bits, rng):
    levels = (1 - 2 * int(bit) for bit in bits for _ in range(4))
    return b"".join(struct.pack("2f", rng.gauss(i, 0.1), rng.gauss(0, 0.1)) for i in levels)


def write_captures(folder, bits):
    rng = random.Random(1)
    (folder / "link.vcd").write_text(logic_analyser(bits))
    (folder / "uart.vcd").write_text(uart(bits))
    (folder / "spi.vcd").write_text(spi(bits))
    (folder / "scope.csv").write_text(scope(bits, rng))
    (folder / "iladata.csv").write_text(debug_core(bits))
    (folder / "bench.vcd").write_text(simulator(bits))
    (folder / "received.cfile").write_bytes(radio(bits, rng))
