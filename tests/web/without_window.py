"""The sound, the files, the link and the plain controls, in a browser that cannot show the window."""

import gzip
import subprocess
import sys

import numpy as np
from browser import MISSING, RATE, until
from common import (
    ADDRESS,
    COMMAND,
    PAGE,
    PRESETS,
    RECORDING,
    SCRATCH,
    Page,
    link,
    second_harmonic_db,
    sox,
    tone,
)
from selenium.webdriver import Keys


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
                self.page.js("tap.lateSeconds = 0.1")
                self.page.play()
                # A low Clock and the faults count from the engine's start, not from the loop's.
                start = until(lambda: self.page.js("return tap.engineStart + 1")) - 1
                fed, heard = self.page.record(2.5, start=start)
                self.assertGreater(fed[-RATE // 4 :].std(), 0.03, "it is longer than the file")
                error_db = self.error_db(fed, heard[latency:], preset)
                print(f"{preset} {error_db:.0f} dBFS", end=" ", file=sys.stderr)
                self.assertLess(error_db, limit)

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
        sox(f"-n -r {RATE} -b 64 -e float double.wav synth 1 sine 250")
        with open(SCRATCH / "huge.wav", "wb") as file:
            file.truncate(101_000_000)
        sox("-n -D -r 8000 -b 16 long.flac trim 0 601")
        self.page.open()
        self.page.play()
        for name, cause in [
            ("<b>notes.wav", "no audio"),
            ("double.wav", "Convert it .* rather than 64"),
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

    def test_a_link_of_format_1_still_truncates(self):
        for format, divider in [(1, "Truncate"), (2, None)]:
            self.page.open(link(word_length=12, format=format))
            self.page.choose("Fig. 3")
            until(lambda: self.value("circuit") == "Fig. 3", 10)
            self.assertEqual([self.value("divider"), self.value("format")], [divider, "2"])

    def test_a_damaged_link_gives_a_message_as_text_and_the_default_sound(self):
        whole, markup = link(circuit="Fig. 5", drive="18 dB"), "<b>bold</b>"
        for damaged, cause in [
            (whole[:-16], "end is missing"),
            (link(circuit=5, n=65), "n: "),
            (link(**{markup: 1}), markup),
            ("#%ff=%&format=1", "garbled"),
            ("#format=99", "newer"),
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

    def test_the_last_limiter_says_when_and_how_much_it_takes_off(self):
        page = self.page
        page.open(link(shape="Off", output=12))
        page.load(tone(level=0.5))
        page.play()
        # The tone would peak at +6 dBFS, and the limit is -0.9.
        until(lambda: "6.9 dB" in page["limiter"].text, 10)
        page.load(tone("quiet.wav", 0.1))
        until(lambda: page["limiter"].text == "", 10)

    def test_a_press_while_stopped_says_so_and_does_not_fire_later(self):
        page = self.page
        page.open()
        for _ in range(2):
            page["inject"].click()
            self.assertIn("Press Play", page["message"].text)
            page.play()
            page.record(0.4)
            until(lambda: page["message"].text == "", 10)
            self.assertEqual(page["offset"].text, "0 %")
            page["play"].click()
            until(lambda: page["play"].text == "Play")

    def test_a_song_and_a_preset_both_load_together_or_one_after_the_other(self):
        page, song, preset = self.page, tone(), SCRATCH / "Fifth.preset"
        preset.write_text("circuit = 5")
        for drops in [[(song, preset)], [(song,), (preset,)]]:
            page.open()
            page.js(
                """const decode = OfflineAudioContext.prototype.decodeAudioData;
                   const gate = new Promise((open) => (window.finishDecoding = open));
                   OfflineAudioContext.prototype.decodeAudioData = function (bytes) {
                     return gate.then(() => decode.call(this, bytes));
                   }"""
            )
            for files in drops:
                page.drop(*files)
            until(lambda: self.value("circuit") == "Fig. 5", 10)
            shown = page.driver.find_element("tag name", "body").text
            page.js("finishDecoding()")
            until(lambda: "tone.wav" in page["playing"].text, 10)
            self.assertIn("Reading tone.wav", shown)
            self.assertEqual([page["preset"].text, page["reading"].text], ["Fifth", ""])

    def test_a_presets_error_names_its_file_and_line(self):
        (SCRATCH / "bad.preset").write_text("n = 3\ndrve = 3")
        self.page.open()
        self.page.load(SCRATCH / "bad.preset")
        self.assertRegex(self.page["message"].text, 'bad.preset: line 2: .*"drive"')
        self.page["dismiss"].click()
        self.assertEqual(self.page["message"].text, "")

    def test_the_built_in_phrase_comes_back_and_the_link_is_copied(self):
        page = self.page
        page.open()
        page.play()
        phrase = np.abs(page.record(1, start=0)[0]).max()
        page.load(tone(level=0.01))
        self.assertLess(np.abs(page.record(0.3, after=0.5)[0]).max(), 0.011)
        page["phrase"].click()
        self.assertGreater(np.abs(page.record(1.5)[0]).max(), 0.9 * phrase)
        page.devtools("Browser.grantPermissions", {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]})
        page.choose("Fig. 3")
        page["copy"].click()
        until(lambda: page["copy"].text == "Copied" and self.value("circuit") == "Fig. 3", 10)
        self.assertEqual(page.js("return navigator.clipboard.readText()"), ADDRESS + page.link())

    def test_a_link_survives_what_other_sites_add_to_it(self):
        whole = link(circuit="Fig. 5", n=7)
        ends = ["&fbclid=IwAR3-x_y", "?utm_source=a&utm_medium=b", ")", ",", ").", "%29", "%3E", "&fbclid=1),"]
        for address in [whole + end for end in ends] + ["#format=1&circuit=5&n=7)"]:
            self.page.open(address)
            shown = [self.page[name].get_property("value") for name in ("circuit", "n")]
            self.assertEqual([self.page["message"].text, *shown], ["", "Fig. 5", "7"], address)

    def test_the_message_about_a_damaged_link_goes_once_the_sound_is_another(self):
        self.page.open("#circuit=5")
        self.assertIn("default sound", self.page["message"].text)
        self.page.choose("Fig. 3")
        until(lambda: self.page["message"].text == "", 10)

    def test_a_page_that_cannot_load_says_so(self):
        self.addCleanup(MISSING.clear)
        cases = [(ADDRESS, name, "did not load") for name in ("page.js", "link.js", "figure_four_bg.wasm")]
        for address, missing, words in [*cases, ((PAGE / "index.html").as_uri(), "", "web server")]:
            MISSING.clear()
            MISSING.add(missing)
            self.page.driver.get("about:blank")
            self.page.driver.get(address)
            until(lambda: words in self.page["message"].text, 10)
            self.assertFalse(self.page["loading"].is_displayed())
            # The browser has logged the failed request.
            self.page.driver.get_log("browser")
