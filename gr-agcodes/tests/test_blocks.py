"""The installed blocks, in the real GNU Radio. `run.sh` installs them and runs this."""

import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
import pmt
from gnuradio import blocks, gr
from gnuradio import pdu as pdu_blocks

import agcodes
from agcodes.gnuradio import pdu_decoder, pdu_encoder, stream_decoder, stream_encoder

ROOT = Path(__file__).parents[2]
DATA = random.Random(1).randbytes(5000)


def pdu(items, **meta):
    if isinstance(items, bytes):
        return pmt.cons(pmt.to_pmt(meta), pmt.init_u8vector(len(items), list(items)))
    return pmt.cons(pmt.PMT_NIL, pmt.init_f32vector(len(items), list(map(float, items))))


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    raise TimeoutError


def exchange(block, messages, ports=("out",)):
    """For each port, the messages that come out."""
    graph, stores = gr.top_block(), [blocks.message_debug() for _ in ports]
    for port, store in zip(ports, stores, strict=True):
        graph.msg_connect(block, port, store, "store")
    graph.start()
    for message in messages:
        block.to_basic_block()._post(pmt.intern("in"), message)
    try:
        wait_for(lambda: sum(store.num_messages() for store in stores) == len(messages))
    finally:
        graph.stop()
        graph.wait()
    return [[store.get_message(i) for i in range(store.num_messages())] for store in stores]


def contents(message):
    return pmt.to_python(pmt.car(message)), bytes(pmt.u8vector_elements(pmt.cdr(message)))


def through(block, items, marks=()):
    """Runs to the end of a finite source with the tags (offset, key, value), and gives the sink."""
    is_bytes = isinstance(items, (bytes, bytearray))
    marks = [
        gr.python_to_tag((offset, pmt.intern(key), pmt.from_long(value), pmt.intern("source")))
        for offset, key, value in marks
    ]
    make_source = blocks.vector_source_b if is_bytes else blocks.vector_source_f
    source = make_source(list(items), tags=marks)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(source, block, sink)
    graph.run()
    return sink


def tags(sink, key):
    found = [tag for tag in sink.tags() if pmt.symbol_to_string(tag.key) == key]
    return [(tag.offset, pmt.to_long(tag.value)) for tag in found]


def soft_bits(data):
    return 2.0 * np.unpackbits(np.frombuffer(bytes(data), np.uint8)) - 1


class Pdus(unittest.TestCase):
    def test_the_encoder_makes_the_packets_of_a_codec(self):
        ((first, empty),) = exchange(pdu_encoder(), [pdu(DATA, id=7, packet_len=5000), pdu(b"")])
        packet = agcodes.Codec("frame", checksum=True).encode(DATA)
        self.assertEqual(contents(first), ({"id": 7, "packet_len": len(packet)}, packet))
        self.assertEqual(len(contents(empty)[1]), 8 + 384)

    def test_the_decoder_mends_reports_and_drops(self):
        packet = agcodes.Codec("frame", checksum=True).encode(DATA[:500])
        worn = bytes(byte ^ 3 for byte in packet[:100]) + packet[100:]
        weak = soft_bits(packet)
        weak[::40] *= -0.1
        hopeless = [pdu(bytes(len(packet))), pdu(b"short"), pmt.intern("no PDU"), pdu([1.0] * 9)]
        messages = [pdu(worn, id=1), *hopeless, pdu(weak)]
        decoder = pdu_decoder()
        (hard, soft), dropped = exchange(decoder, messages, ("out", "dropped"))
        report = {"id": 1, "corrected_symbols": 100, "corrected_bits": 200, "margin": 32}
        self.assertEqual(contents(hard), (report, DATA[:500]))
        report = {"corrected_symbols": 179, "corrected_bits": 179, "margin": 0}
        self.assertEqual(contents(soft), (report, DATA[:500]))
        self.assertEqual((len(dropped), decoder.dropped), (4, 4))

    def test_bad_settings_fail_when_the_block_is_made(self):
        for make, part in [
            (lambda: pdu_encoder("hermitian:q=3,k=9"), "GF"),
            (lambda: pdu_decoder(strategy="osd:order=2"), "8192"),
            (lambda: stream_encoder(data_len=70_000), "65535"),
            (lambda: stream_encoder(flush=-1), "seconds"),
            (lambda: stream_decoder(soft=True, strategy="best"), "best"),
        ]:
            with self.assertRaisesRegex(ValueError, part):
                make()


class Streams(unittest.TestCase):
    def test_a_finite_source_loses_nothing(self):
        for data, settings in [
            (DATA, {}),
            (DATA[:1], {}),
            (DATA[:1076], {}),
            (DATA * 30, {"code": "link", "data_len": 65_535, "depth": 4}),
        ]:
            sent = bytes(through(stream_encoder(**settings), data).data())
            self.assertEqual(bytes(through(stream_decoder(**settings), sent).data()), data)

    def test_a_ruined_packet_is_dropped_and_the_tags_tell(self):
        sent = bytearray(through(stream_encoder(guard=0), DATA).data())
        sent[100:105] = bytes(byte ^ 1 for byte in sent[100:105])
        sent[1500:2500] = bytes(1000)
        decoder = stream_decoder()
        sink = through(decoder, sent)
        self.assertEqual(bytes(sink.data()), DATA[:1076] + DATA[2152:])
        self.assertEqual(tags(sink, "margin"), [(0, 127), (1076, 132), (2152, 132), (3228, 132)])
        self.assertEqual([count for _, count in tags(sink, "lost_packets")], [0, 1, 0, 0])
        self.assertEqual((tags(sink, "packet_len")[-1], decoder.dropped), ((3228, 696), 1))

    def test_packets_of_other_settings_count_as_dropped(self):
        decoder = stream_decoder("short")
        sink = through(decoder, bytes(through(stream_encoder(), DATA).data()))
        self.assertEqual((list(sink.data()), decoder.dropped), ([], 5))

    def test_soft_bits_mend_what_hard_ones_cannot(self):
        bits = -soft_bits(through(stream_encoder(), DATA[:2000]).data())[3:]
        bits[::70] *= -0.1
        bits[1000] = np.nan
        self.assertEqual(bytes(through(stream_decoder(soft=True), bits).data()), DATA[:2000])
        self.assertEqual(
            list(through(stream_decoder(), np.packbits(bits > 0).tobytes()).data()), []
        )


class StallingLink(gr.sync_block):
    """Counts its bytes, and takes `seconds` over the first of them."""

    def __init__(self, seconds):
        gr.sync_block.__init__(self, "stalling_link", [np.uint8], None)
        self.seconds, self.count = seconds, 0

    def work(self, input_items, output_items):
        time.sleep(0 if self.count else self.seconds)
        self.count += len(input_items[0])
        return len(input_items[0])


class Pacing(unittest.TestCase):
    def test_a_slow_link_gets_full_packets(self):
        source, link = blocks.vector_source_b(list(DATA * 12)), StallingLink(2.5)
        encoder, graph = stream_encoder(data_len=20_000, flush=2), gr.top_block()
        source.set_max_output_buffer(4096)
        encoder.set_max_output_buffer(4096)
        graph.connect(source, encoder, link)
        graph.run()
        packet_len = 8 + agcodes.Codec("frame", checksum=True).encoded_len(4 + 20_000)
        self.assertEqual(link.count, 64 + 3 * packet_len + 64)

    def test_pdus_arrive_with_their_metadata_while_the_source_pauses(self):
        source = pdu_blocks.pdu_to_tagged_stream(gr.types.byte_t, "packet_len")
        sink = pdu_blocks.tagged_stream_to_pdu(gr.types.byte_t, "packet_len")
        encoder, decoder, store = stream_encoder(), stream_decoder(), blocks.message_debug()
        graph = gr.top_block()
        graph.connect(source, encoder, decoder, sink)
        graph.msg_connect(sink, "pdus", store, "store")
        graph.start()
        try:
            for number in range(2):
                source.to_basic_block()._post(pmt.intern("pdus"), pdu(DATA[:50], id=number))
                wait_for(lambda number=number: store.num_messages() > number)
                meta, data = contents(store.get_message(number))
                self.assertEqual((meta["id"], data), (number, DATA[:50]))
        finally:
            graph.stop()
            graph.wait()


class Tags(unittest.TestCase):
    def test_tags_stay_with_their_bytes_through_both_blocks(self):
        places = [(offset, offset) for offset in (0, 1, 1075, 1076, 4999)]
        marks = [(offset, "id", value) for offset, value in places]
        sent = through(stream_encoder(flush=1), DATA, marks)
        self.assertEqual(tags(sent, "id")[2:4], [(64 + 12 + 1075, 1075), (64 + 1480 + 12, 1076)])
        self.assertEqual({str(tag.srcid) for tag in sent.tags()}, {"source"})

        marks = [(offset, "id", value) for offset, value in tags(sent, "id")]
        self.assertEqual(tags(through(stream_decoder(), bytes(sent.data()), marks), "id"), places)
        marks = [(8 * offset + 7 - 3, key, value) for offset, key, value in marks]
        received = through(stream_decoder(soft=True), soft_bits(sent.data())[3:], marks)
        self.assertEqual(tags(received, "id"), places)

    def test_tags_keep_their_places_when_the_blocks_run_again(self):
        encoder, decoder = stream_encoder(), stream_decoder()
        for _ in range(2):
            sent = through(encoder, DATA[:500], [(7, "id", 1)])
            self.assertEqual(tags(sent, "id"), [(64 + 12 + 7, 1)])
            received = through(decoder, bytes(sent.data()), [(64 + 12 + 7, "id", 1)])
            self.assertEqual(tags(received, "id"), [(7, 1)])

    def test_tags_that_coding_makes_wrong_are_dropped(self):
        marks = [(0, key, 9) for key in ("packet_len", "tx_sob", "tx_time", "tx_eob")]
        sent = through(stream_encoder(), DATA[:9], marks)
        self.assertEqual(list(sent.tags()), [])
        received = through(stream_decoder(), bytes(sent.data()), [*marks, (80, "margin", -1)])
        self.assertEqual((len(received.tags()), tags(received, "margin")), (5, [(0, 132)]))

    def test_tags_outside_the_data_go_to_a_byte_nearby(self):
        sent = bytearray(through(stream_encoder(flush=1), DATA).data())
        second, third = 64 + 1480, 64 + 2 * 1480
        sent[second:third] = bytes(1480)
        marks = [(0, "freq", 1), (9, "freq", 2), (64, "marker", 3), (second - 1, "parity", 4)]
        marks += [(second, "freq", 5), (second + 20, "id", 6), (third + 20, "id", 7)]
        sink = through(stream_decoder(), sent, marks)
        self.assertEqual(
            [tags(sink, key) for key in ("freq", "marker", "parity", "id")],
            [[(0, 2), (1076, 5)], [(0, 3)], [(1075, 4)], [(1076 + 8, 7)]],
        )


class Warnings(unittest.TestCase):
    def setUp(self):
        self.sent = bytes(through(stream_encoder(flush=1), DATA).data())
        patch = mock.patch.object(gr, "logger")
        self.warn = patch.start().return_value.warn
        self.addCleanup(patch.stop)

    def warnings(self):
        text = "\n".join(call.args[0] for call in self.warn.call_args_list)
        self.warn.reset_mock()
        return text

    def test_a_stream_that_gives_nothing_is_explained_once(self):
        for settings, items, cause in [
            ({}, (soft_bits(self.sent) > 0).tobytes(), "unpacked bits"),
            ({}, (soft_bits(self.sent[:100]) > 0).tobytes(), "unpacked bits"),
            ({"soft": True}, soft_bits(self.sent) + 1, "one sign"),
            ({"code": "short"}, self.sent, "1480 bytes apart"),
            ({"data_len": 20_000}, self.sent, "must be the encoder's"),
        ]:
            self.assertEqual(list(through(stream_decoder(**settings), items).data()), [])
            self.assertEqual(self.warnings().count(cause), 1, cause)

    def test_a_sound_stream_gives_no_warning_in_either_polarity(self):
        for sign in (1, -1):
            sink = through(stream_decoder(soft=True), sign * soft_bits(self.sent))
            self.assertEqual((bytes(sink.data()), self.warnings()), (DATA, ""))

    def test_dropped_pdus_are_explained_once(self):
        bits = soft_bits(agcodes.Codec("frame", checksum=True).encode(DATA[:100]))
        messages = [pdu(-bits), pdu((bits > 0).tobytes()), pdu(bits + 2), pdu(DATA)]
        exchange(pdu_decoder(), messages * 2, ("out", "dropped"))
        warnings = self.warnings()
        for cause in ("inverted", "unpacked bits", "one sign", "settings differ"):
            self.assertEqual(warnings.count(cause), 1, warnings)


class Companion(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def run_here(self, *command):
        outcome = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, timeout=300, check=False
        )
        self.assertEqual(outcome.returncode, 0, outcome.stdout + outcome.stderr)
        return outcome.stdout

    def test_the_flowgraph_carries_a_file_through_noise(self):
        data = DATA * 4 + bytes(5000)
        (self.folder / "sent.bin").write_bytes(data)
        self.run_here("grcc", ROOT / "gr-agcodes/examples/bpsk_link.grc")
        report = self.run_here(sys.executable, "bpsk_link.py")
        self.assertEqual((self.folder / "received.bin").read_bytes(), data)
        corrected = [int(count) for count in re.findall(r"Value: (\d+)", report)]
        self.assertTrue(len(corrected) == 24 and min(corrected) > 20, corrected)

        self.run_here(sys.executable, "bpsk_link.py", "--esn0-db", "0")
        self.assertEqual((self.folder / "received.bin").read_bytes(), b"")

    def test_the_definitions_of_the_pdu_blocks_make_them(self):
        self.run_here("grcc", ROOT / "gr-agcodes/tests/pdu_loop.grc")
        script = "import pdu_loop; graph = pdu_loop.pdu_loop(); print(graph.decoder.dropped)"
        self.assertEqual(self.run_here(sys.executable, "-c", script), "0\n")

    def test_the_manuals_sample_runs(self):
        page = (ROOT / "docs/gnuradio.md").read_text()
        (sample,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
        self.run_here(sys.executable, "-c", sample)


if __name__ == "__main__":
    unittest.main()
