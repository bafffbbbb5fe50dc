"""Reads waveforms that NumPy and Python's wave module wrote."""

import wave

import numpy as np
from command import CommandTest


class Arrays(CommandTest):
    def setUp(self):
        super().setUp()
        self.ones = np.array([bit == "1" for bit in self.bits(11)])
        self.levels = 2.0 * self.ones - 1
        self.noise = np.random.default_rng(1).uniform(-0.2, 0.2, 2**11)

    def test_we_read_what_numpy_saves(self):
        analog, other = self.levels + self.noise, np.roll(self.levels, 5)
        clock = np.tile([0, 1], 2**11)
        records = np.rec.fromarrays([self.noise, self.ones], names="noise,bit")
        fields = [("when", "M8[us]"), ("iq", "c8"), ("taps", "u1", 3), (("title", "µV"), "f8")]
        mixed = np.zeros(2**11, np.dtype(fields, align=True))
        mixed["µV"] = analog
        arrays = [(self.levels.astype(name), "") for name in ["i1", ">i2", "i4", "i8"]]
        arrays += [(self.ones.astype(name), "") for name in ["?", "u1", "u2", ">u4", "u8", "i8"]]
        arrays += [(analog.astype(name), "") for name in ["f2", "f4", ">f8", "c8"]]
        arrays += [
            (analog + 2, "--threshold 2"),
            (self.noise + 1j * analog, "--column 2"),
            (analog[:, None], ""),
            (np.column_stack([other, analog]), "--column 2"),
            (np.vstack([other, analog]), "--column 2"),
            (np.vstack([other, analog]).T, "--column 2"),
            (np.vstack([clock, analog.repeat(2)]), "--clock 1"),
            (np.column_stack([np.arange(2**13) / 4e6, analog.repeat(4)]), "--time 1 --bit-rate 1M"),
            (analog.reshape(32, 64), "--column all"),
            (np.asfortranarray(analog.reshape(32, 64)), "--column all"),
            (np.asfortranarray(analog.reshape(4, 8, 2, 32)), "--column all"),
            (np.asfortranarray(analog.view("c16").reshape(4, 8, 32)), "--column all"),
            (self.ones.reshape(-1, 4)[:, ::-1], "--column 4,3,2,1"),
            (np.packbits(self.ones), "--width 8"),
            (records, "--column bit"),
            (mixed, "--column 4"),
            (mixed, "--column µV"),
        ]
        for array, flags in arrays:
            with self.subTest(dtype=array.dtype, shape=array.shape, flags=flags):
                np.save(self.folder / "saved.npy", array)
                self.assert_period(11, f"saved.npy {flags}")

    def test_we_read_each_version(self):
        for version in [(1, 0), (2, 0), (3, 0)]:
            with open(self.folder / "saved.npy", "wb") as file:
                records = np.rec.fromarrays([self.noise, self.levels], names="t,µV")
                np.lib.format.write_array(file, records, version)
            self.assert_period(11, "saved.npy --column µV")

    def test_we_read_its_bare_files(self):
        (self.levels + self.noise).tofile(self.folder / "saved.f64")
        self.assert_period(11, "saved.f64")
        symbols = (self.levels + 1j * self.noise).astype(np.complex64)
        symbols.tofile(self.folder / "saved.cfile")
        self.assert_period(11, "saved.cfile")
        symbols.repeat(4).tofile(self.folder / "saved.cfile")
        self.assert_period(11, "saved.cfile --samples-per-bit 4")

    def test_we_read_what_wave_writes(self):
        sound = 0.7 * (self.levels + self.noise)[(np.arange(2**11 * 147 // 32) * 32 + 16) // 147]
        for size in [1, 2, 3, 4]:
            for channels, flags in [([sound], ""), ([0 * sound, sound], "--column 2")]:
                counts = (np.column_stack(channels) * 2 ** (8 * size - 1)).astype("<i8")
                counts += 128 * (size == 1)
                with self.subTest(size=size, flags=flags):
                    with wave.open(str(self.folder / "saved.wav"), "wb") as file:
                        file.setparams((len(channels), size, 44100, 0, "NONE", ""))
                        file.writeframes(counts.view("u1").reshape(-1, 8)[:, :size].tobytes())
                    self.assert_period(11, f"saved.wav --bit-rate 9600 {flags}")
