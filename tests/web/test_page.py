"""Drives the page and measures its audio: test_page.py FOLDER COMMAND [unittest's arguments]."""

import gzip
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import numpy as np
from browser import BLOCK, RATE, Browser, serve, until
from selenium.webdriver import ActionChains, Keys

PAGE, COMMAND = (Path(sys.argv.pop(1)).resolve() for _ in range(2))
RECORDING = Path("/usr/share/sonic-pi/samples/loop_amen.flac")
PRESETS = Path(__file__).parents[2] / "assets/presets"
ADDRESS = serve(PAGE)
FOLDER = tempfile.TemporaryDirectory()
SCRATCH = Path(FOLDER.name)
FLOATS = f"-t f32 -r {RATE} -c 2"


def sox(arguments, data=None):
    return subprocess.run(
        ["sox", "-V1", *arguments.split()], input=data, stdout=subprocess.PIPE, check=True, cwd=SCRATCH
    ).stdout


def tone(name="tone.wav", level=0.25):
    sox(f"-n -r {RATE} -b 32 -e float {name} synth 1 sine 250 vol {level}")
    return SCRATCH / name


def second_harmonic_db(output):
    lines = np.abs(np.fft.rfft(output[:19200, 0] * np.hanning(19200)))
    return 20 * np.log10(lines[200] / lines[100] + 1e-12)


def link(**values):
    return "#" + urlencode({**{key.replace("_", "-"): value for key, value in values.items()}, "format": 1})


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser(ADDRESS, SCRATCH, cls.webgl)
        cls.addClassCleanup(cls.page.driver.quit)

    def tearDown(self):
        self.assertEqual(self.page.driver.get_log("browser"), [])

    def value(self, key):
        return dict(parse_qsl(self.page.link()[1:])).get(key)

    def assert_sounds(self):
        self.assertGreater(self.page.record(0.5, after=0.1)[1].std(), 0.01)


class WithoutWebGl(Page):
    webgl = False

    def test_it_is_small_and_asks_only_its_own_folder(self):
        size = sum(len(gzip.compress(path.read_bytes())) for path in PAGE.iterdir())
        print(f"{size / 1e6:.2f} MB gzipped", end=" ", file=sys.stderr)
        self.assertLess(size, 4e6)
        self.page.open()
        self.page.play()
        self.page.load(RECORDING)
        names = self.page.js("return performance.getEntriesByType('resource').map(it => it.name)")
        self.assertEqual([name for name in names if not name.startswith((ADDRESS, "blob:"))], [])
        self.assertEqual(self.page["progress"].get_property("position"), 1)
        self.assertIn("WebGL", self.page["plain"].text)

    def test_it_is_silent_until_one_click_and_pauses_on_the_next(self):
        self.page.open()
        self.page["inject"].click()
        self.page.load(tone())
        self.assertEqual(self.page.js("return tap.contexts"), 0)
        self.page.open()
        self.page.play()
        self.assert_sounds()
        self.page["play"].click()
        until(lambda: self.page["play"].text == "Play")
        self.assertEqual(self.page.js("return tap.node.context.state"), "suspended")

    def test_a_fault_stays_in_fig_2_and_heals_in_fig_4(self):
        page = self.page
        page.open()
        page.load(tone())
        page.play()
        self.assertLess(second_harmonic_db(page.record(0.5, after=0.3)[1]), -80)
        page["inject"].click()
        self.assertGreater(second_harmonic_db(page.record(0.5, after=1.5)[1]), -20)
        self.assertEqual(page["offset"].text, "25 %")
        page.choose("Fig. 4")
        page.record(0.6)
        start = page.blocks()
        page["inject"].click()
        around = page.record(1, start=start)[1][:, 0]
        self.assertGreater(np.abs(around[192:] - around[:-192]).max(), 0.01, "the fault is heard")
        self.assertLess(second_harmonic_db(page.record(0.5)[1]), -80)
        self.assertEqual(page["offset"].text, "0 %")

    def test_a_recording_loops_and_its_samples_are_the_native_engines(self):
        # Without fused multiply-adds a sample of Dust's 14 bits can round to the next step, at -78 dBFS.
        for preset, latency, limit in [
            ("warm-bus", 82, -110),
            ("master-clipper", 165, -110),
            ("sixteenth-ticks", 82, -110),
            ("dust", 82, -72),
        ]:
            with self.subTest(preset):
                lines = (PRESETS / f"{preset}.preset").read_text().splitlines()
                values = dict(line.split(" = ") for line in lines if " = " in line)
                self.page.open(link(**values))
                self.page.load(RECORDING)
                self.page.play()
                fed, heard = self.page.record(2.5, start=0)
                self.assertGreater(fed[-RATE // 4 :].std(), 0.03, "it is longer than the file")
                # The engine may have run for a few blocks before the loop started.
                first = np.flatnonzero(fed[:, 0])[0] // BLOCK
                errors = [
                    self.error_db(fed[start * BLOCK :], heard[start * BLOCK + latency :], preset)
                    for start in range(max(first - 3, 0), first + 1)
                ]
                print(f"{preset} {min(errors):.0f} dBFS", end=" ", file=sys.stderr)
                self.assertLess(min(errors), limit)

    def error_db(self, fed, heard, preset):
        header = (
            b"RIFF\xff\xff\xff\xffWAVEfmt "
            + np.array([16, 3 | 2 << 16, RATE, 8 * RATE, 8 | 32 << 16], "<u4").tobytes()
        )
        wav = header + b"data\xff\xff\xff\xff" + fed.tobytes()
        out = subprocess.run(
            [COMMAND, "render", "-", "-", "--preset", preset], input=wav, stdout=subprocess.PIPE, check=True
        ).stdout
        native = np.frombuffer(out[-fed.nbytes :], "<f4").reshape(-1, 2)
        return 20 * np.log10(np.abs(native[: len(heard)] - heard).max() + 1e-12)

    def test_the_output_stays_under_full_scale(self):
        self.page.open(link(circuit=2, error=100, error_rate=50, shape="Off", dc_guard="Off", output=12))
        self.page.load(tone(level=1))
        self.page.play()
        self.assertTrue(0.8 < np.abs(self.page.record(1.5, start=0)[1]).max() <= 0.9)

    def test_a_bad_file_gets_a_message_and_the_sound_goes_on(self):
        (SCRATCH / "<b>notes.wav").write_text("no sound")
        (SCRATCH / "bad.preset").write_text("drve = 3")
        with open(SCRATCH / "huge.wav", "wb") as file:
            file.truncate(101_000_000)
        sox("-n -D -r 8000 -b 16 long.flac trim 0 601")
        self.page.open()
        self.page.play()
        for name, cause in [
            ("<b>notes.wav", "no audio"),
            ("bad.preset", '"drive"'),
            ("huge.wav", "100 MB"),
            ("long.flac", "10 minutes"),
        ]:
            self.page.load(SCRATCH / name)
            self.assertRegex(self.page["message"].text, f"^{name} was not loaded.*{cause}")
        self.assertGreater(self.page.record(1.5)[1].std(), 0.01)

    def test_a_link_brings_its_sound_back(self):
        page = self.page
        page.open(link(drive="17.5 dB", shape="Fold", error_rate="Manual"))
        page.choose("Fig. 3")
        page["n"].send_keys(Keys.RIGHT * 3)
        page["error"].send_keys(Keys.RIGHT * 12)
        until(lambda: self.value("error") == "12 %")
        sent, spectra = page.link(), []
        for _ in range(2):
            page.load(tone())
            page.play()
            spectra.append(np.abs(np.fft.rfft(page.record(0.5, after=0.6)[1][:1920, 0])) / 960)
            page.open(sent)
        self.assertEqual(
            [page[name].get_property("value") for name in ("circuit", "n", "error")], ["Fig. 3", "7", "12"]
        )
        self.assertLess(np.abs(spectra[0] - spectra[1]).max(), 1e-4)
        self.assertGreater(spectra[1][30], 0.01, "Fold's third harmonic")

    def test_a_damaged_link_gives_a_message_as_text_and_the_default_sound(self):
        whole, markup = link(circuit="Fig. 5", drive="18 dB"), "<b>bold</b>"
        for damaged, cause in [
            (whole[:-16], "end is missing"),
            (link(circuit=5, n=65), "n: "),
            (link(**{markup: 1}), markup),
            ("#%ff=%&format=1", "garbled"),
            ("#format=2", "newer"),
        ]:
            self.page.open(damaged)
            self.assertRegex(self.page["message"].text, f"link is damaged.*{cause}")
            self.assertEqual(self.page["circuit"].get_property("value"), "Fig. 2")
        self.page.js("location.hash = arguments[0]", whole)
        until(lambda: self.page["circuit"].get_property("value") == "Fig. 5")
        self.assertEqual(self.page["message"].text, "")

    def test_a_stalled_page_leaves_no_gap(self):
        self.page.open()
        self.page.load(tone())
        self.page.play()
        self.page.record(0.5)
        start = self.page.blocks()
        rendered = self.page.js(
            """const [before, end] = [tap.node.context.currentTime, performance.now() + 1500];
               while (performance.now() < end);
               return new Promise((done) => setTimeout(() => done(tap.node.context.currentTime - before)))"""
        )
        self.assertGreater(rendered, 0.75)
        output = self.page.record(2, start=start)[1][:, 0]
        self.assertLess(np.abs(output[192:] - output[:-192]).max(), 1e-4)


class WithTheWindow(Page):
    webgl = True

    def test_the_tour_breaks_fig_2_and_heals_it(self):
        page = self.page
        page.open()
        page.drop(tone())
        until(lambda: "tone.wav" in page["playing"].text)
        page.play()
        page.record(0.5)
        for is_broken in (False, True, False):
            page.click(914, 70)
            page.repaint(6)
            level = second_harmonic_db(page.record(0.5, after=0.6)[1])
            self.assertTrue(level > -15 if is_broken else level < -70, level)
        self.assertEqual(page["circuit"].get_property("value"), "Fig. 4")

    def test_presets_slots_and_undo_work_and_saving_downloads_a_file(self):
        page = self.page
        page.open()
        circuit_is = lambda name: until(lambda: page["circuit"].get_property("value") == name, 10)
        for place, circuit in [
            ((592, 24), "Fig. 3"),
            ((723, 24), "Fig. 3"),
            ((592, 24), "Fig. 4"),
            ((693, 24), "Fig. 3"),
            ((817, 24), "Fig. 4"),
        ]:
            page.click(*place)
            circuit_is(circuit)
        page.click(638, 24)
        ActionChains(page.driver).send_keys("Mine").perform()
        page.repaint()
        ActionChains(page.driver).send_keys(Keys.ENTER).perform()
        until((SCRATCH / "Mine.preset").exists)
        page.choose("Fig. 5")
        page.drop(SCRATCH / "Mine.preset")
        circuit_is("Fig. 4")
        ActionChains(page.driver).click(page["window"]).send_keys(Keys.ESCAPE).key_down(Keys.SHIFT).send_keys(
            Keys.TAB
        ).key_up(Keys.SHIFT).perform()
        self.assertEqual(page.js("return document.activeElement.id"), "clear")

    def test_match_works_without_a_thread(self):
        page = self.page
        page.open(link(output=-9))
        page.load(tone())
        page.play()
        page.click(243, 24)
        page.record(3.5)
        page.click(935, 446)
        until(lambda: self.value("output") != "-9 dB")
        fed, heard = page.record(0.5, after=0.2)
        self.assertAlmostEqual(20 * np.log10(heard.std() / fed.std()), 0, delta=0.3)


unittest.main(verbosity=2)
