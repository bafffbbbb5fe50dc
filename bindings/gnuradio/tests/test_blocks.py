"""The blocks in running flowgraphs."""

import contextlib
import io
import itertools
import time
import typing
import unittest

import numpy as np
import pmt
from crseq_gnuradio import ErrorRate, Source
from gnuradio import blocks, gr

import crseq

COUNT = 200_000
SUFFIXES = {"bits": "b", "packed": "b", "float": "f", "complex": "c"}


def run(*chain):
    flowgraph = gr.top_block()
    flowgraph.connect(*chain)
    flowgraph.run()


def sent(items="bits", *arguments, **options):
    source = Source(*arguments, items=items, **options)
    sink = getattr(blocks, f"vector_sink_{SUFFIXES[items]}")()
    run(source, blocks.head(source.output_signature().sizeof_stream_item(0), COUNT), sink)
    return np.array(sink.data())


def received(samples, items="bits", *arguments, then=(), **options):
    tester = ErrorRate(*arguments, items=items, print_summary=False, **options)
    run(getattr(blocks, f"vector_source_{SUFFIXES[items]}")(samples.tolist()), tester, *then)
    return tester


class Sending(unittest.TestCase):
    def test_every_type_holds_the_librarys_bits(self):
        generator = crseq.Generator(31, "balanced")
        bits = generator.read_array(8 * COUNT)
        np.testing.assert_array_equal(sent("bits"), bits[:COUNT])
        np.testing.assert_array_equal(sent("packed"), np.packbits(bits))
        np.testing.assert_array_equal(sent("float"), 2.0 * bits[:COUNT] - 1)
        np.testing.assert_array_equal(sent("complex"), 2.0 * bits[:COUNT] - 1 + 0j)

    def test_the_arguments_choose_the_bits(self):
        generator = crseq.Generator(7, "pcr4", "010101", inverted=True)
        generator.seek(50)
        bits = sent("bits", 7, "pcr4", "010101", start=50, inverted=True)
        np.testing.assert_array_equal(bits, generator.read_array(COUNT))
        np.testing.assert_array_equal(
            sent("bits", 127, "pcr3", ""), crseq.Generator(127).read_array(COUNT)
        )

    def test_bad_arguments_are_refused_before_anything_runs(self):
        for block in (Source, ErrorRate):
            self.assertRaisesRegex(crseq.Error, "9 to 63", block, 7)
            self.assertRaisesRegex(ValueError, "'packed'", block, items="short")
        self.assertRaisesRegex(ValueError, "interval", ErrorRate, interval=0)
        for bad in (np.nan, -0.1, 1.1):
            self.assertRaisesRegex(crseq.Error, "error rate", ErrorRate, max_error_rate=bad)
            self.assertRaisesRegex(crseq.Error, "confidence", ErrorRate, confidence=bad)


class Receiving(unittest.TestCase):
    def test_errors_are_counted_exactly_in_every_type_and_rule(self):
        wrong = [50_000, 90_001, 90_002, 150_000]
        for items, rule in zip(itertools.cycle(SUFFIXES), typing.get_args(crseq.Rule)):
            with self.subTest(items=items, rule=rule):
                samples = sent(items, 15, rule, start=777)
                samples[wrong] = samples[wrong] ^ 1 if SUFFIXES[items] == "b" else -samples[wrong]
                report = received(samples, items, 15, rule).report()
                self.assertEqual((report.locked, report.bit_errors, report.slips), (True, 4, 0))
                self.assertEqual(report.bits_seen, COUNT * (8 if items == "packed" else 1))

    def test_the_polynomial_chooses_the_prbs(self):
        bits = sent("bits", 9, "prbs", polynomial="x^9+x^4+1")
        self.assertEqual(np.packbits(bits[:32], bitorder="little").tobytes().hex(), "ffe11d9a")
        self.assertTrue(received(bits, "bits", 9, "prbs", polynomial="x^9+x^4+1").verdict())
        self.assertFalse(received(bits, "bits", 9, "prbs", polynomial="").report().locked)

    def test_a_prbs_of_any_order_needs_no_polynomial(self):
        for order in range(3, 64):
            flowgraph, source = gr.top_block(), Source(order, "prbs")
            tester = ErrorRate(order, "prbs", print_summary=False)
            flowgraph.connect(source, blocks.head(1, 20_000), tester)
            flowgraph.run()
            self.assertTrue(tester.verdict(), order)

    def test_a_clear_keeps_the_lock_and_needs_one(self):
        tester = received(np.zeros(COUNT, int))
        self.assertEqual((tester.clear(), tester.report().bits_seen), (False, COUNT))
        tester = received(sent() ^ (np.arange(COUNT) == 7000))
        self.assertEqual((tester.report().settled_errors, tester.clear()), (1, True))
        self.assertRegex(tester.summary(), r"^locked, .*wrong 0, checked 0, seen 0\)")

    def test_a_message_clears_a_running_block(self):
        def wait_for(condition):
            deadline = time.monotonic() + 30
            while not condition():
                self.assertLess(time.monotonic(), deadline)
                time.sleep(0.001)

        # The pattern repeats without a break, and only the first period has an error.
        period = sent("bits", 9)[:512]
        flowgraph, tester = gr.top_block(), ErrorRate(9, print_summary=False)
        flips = blocks.vector_source_b([0] * 5000 + [1])
        zeros, mux, xor = (
            blocks.null_source(1),
            blocks.stream_mux(1, [5001, 2**31 - 1]),
            blocks.xor_bb(),
        )
        flowgraph.connect(flips, mux, xor, tester)
        flowgraph.connect(zeros, (mux, 1))
        flowgraph.connect(blocks.vector_source_b(period.tolist(), True), (xor, 1))
        flowgraph.start()
        self.addCleanup(flowgraph.wait)
        self.addCleanup(flowgraph.stop)
        wait_for(lambda: tester.report().settled_errors == 1)
        tester.to_basic_block()._post(pmt.intern("clear"), pmt.PMT_T)
        wait_for(tester.verdict)

    def test_a_half_turn_and_a_dropped_symbol_are_told(self):
        tester = received(np.delete(-sent("complex"), 100_000) + 5j, "complex")
        self.assertRegex(
            tester.summary(), r"^locked, inverted, .*wrong 0,.* slips 1, lock losses 0"
        )
        tester.reset()
        self.assertRegex(tester.summary(), r"^NOT LOCKED, .*seen 0\)")

    def test_the_output_follows_the_rate_and_shows_a_dead_link(self):
        bits, rates = sent(), blocks.vector_sink_f()
        bits[5000::1000] ^= 1
        received(np.concatenate([np.zeros(COUNT, int), bits, np.zeros(COUNT, int)]), then=[rates])
        rates = rates.data()
        self.assertEqual((len(rates), rates[0], rates[-1]), (3 * COUNT, 0.5, 0.5))
        self.assertAlmostEqual(rates[COUNT * 3 // 2], 1e-3, delta=2e-4)

    def test_reports_come_as_messages_and_a_summary_at_the_end(self):
        flowgraph, messages = gr.top_block(), blocks.message_debug()
        source, tester = Source(), ErrorRate(interval=300_000)
        flowgraph.connect(source, blocks.head(1, 1_000_000), tester)
        flowgraph.msg_connect(tester, "report", messages, "store")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            flowgraph.run()
        self.assertRegex(printed.getvalue(), r"^crseq_error_rate\d+: locked, .*seen 1000000\).*\n$")
        reports = [pmt.to_python(messages.get_message(i)) for i in range(messages.num_messages())]
        self.assertEqual([report["bits_seen"] // 300_000 for report in reports], [1, 2, 3])
        self.assertEqual((reports[2]["locked"], reports[2]["bit_error_rate"]), (True, 0.0))
        self.assertEqual((reports[2]["passed"], reports[2]["verdict"]), (True, "pass"))

    def test_the_verdict_names_each_failure_under_the_blocks_limits(self):
        clean, noise = sent(), np.random.default_rng(1).integers(0, 2, 5000)
        wrong = clean ^ (np.arange(COUNT) == 7000)
        for bits, limits, expected in [
            (clean, {}, []),
            (wrong, {}, ["ERRORS"]),
            (wrong, {"max_error_rate": 2e-5}, ["TOO_SHORT"]),
            (wrong, {"max_error_rate": 2e-5, "confidence": 0.9}, []),
            (noise, {}, ["NOT_FOUND"]),
            (np.delete(clean, 900), {}, ["SLIPPED"]),
            (np.r_[noise, clean, noise], {"max_error_rate": 1}, ["LOCK_LOST", "UNCHECKED"]),
        ]:
            verdict = received(bits, **limits).verdict()
            self.assertEqual([failure.name for failure in verdict.failures], expected)

    def test_a_failure_comes_as_a_message_and_is_printed(self):
        flowgraph, messages = gr.top_block(), blocks.message_debug()
        source = Source(15)
        tester = ErrorRate(interval=300_000, print_summary=False, print_verdict=True)
        flowgraph.connect(source, blocks.head(1, 1_000_000), tester)
        flowgraph.msg_connect(tester, "report", messages, "store")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            flowgraph.run()
        self.assertEqual(printed.getvalue(), f"{tester.alias()}: FAIL: the pattern was not found\n")
        report = pmt.to_python(messages.get_message(0))
        self.assertIs(report["passed"], False)
        self.assertEqual(report["verdict"], "the pattern was not found")

    def test_an_invalid_item_ends_the_run_with_its_cause(self):
        # The block logs the cause too, which would read like a failure here.
        logging = gr.logging()
        logging.set_default_level(gr.log_levels.off)
        self.addCleanup(logging.set_default_level, gr.log_levels.info)
        source, tester = Source(items="packed"), ErrorRate(items="bits", print_verdict=True)
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            run(source, tester)
        self.assertRegex(printed.getvalue(), "FAIL: .*is the stream packed")
        self.assertRaisesRegex(ValueError, "is the stream packed", tester.verdict)
        self.assertRaisesRegex(ValueError, "is the stream packed", tester.report)
        self.assertRaisesRegex(ValueError, "NaN", received(np.array([1, np.nan]), "float").report)
