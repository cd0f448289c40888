"""The window on the page: by mouse, wheel, finger and keyboard, and on screens of every size."""

import time

import numpy as np
from browser import until
from common import SCRATCH, Page, link, second_harmonic_db, tone
from selenium.webdriver import ActionChains, Keys

# Places in the window.
DRIVE, N, ERROR, INJECT, TOUR, DIAGRAM = (615, 550), (66, 325), (170, 325), (66, 430), (914, 70), (400, 200)
EQUAL_LOUDNESS = (770, 442)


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
            page.click(*TOUR)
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

    def becomes(self, key, text):
        until(lambda: self.value(key) == text, 10)

    def test_escape_and_then_tab_leaves_the_window_either_way(self):
        page = self.page
        page.open()
        for modifier, goal in [(Keys.NULL, "file"), (Keys.SHIFT, "clear")]:
            page.click(*DIAGRAM)
            page["window"].send_keys(Keys.TAB, Keys.ESCAPE, modifier, Keys.TAB)
            page.repaint()
            self.assertEqual(page.js("return document.activeElement.id"), goal)

    def test_a_second_finger_does_nothing_to_a_drag(self):
        page, (x, y) = self.page, DRIVE
        self.addCleanup(page.renew_tab)
        page.resize(1024, 800, touch=True)
        page.open(link(drive=3, shape="Soft"))
        page.touch("touchStart", {0: DRIVE})
        page.touch("touchMove", {0: (x, y - 22)})
        self.becomes("drive", "6.6 dB")
        # The second finger lands on Fig. 2.
        page.touch("touchStart", {0: (x, y - 22), 1: (100, 100)})
        page.touch("touchMove", {0: (x, y - 22), 1: (102, 101)})
        page.touch("touchEnd", {1: (102, 101)})
        page.touch("touchMove", {0: (x, y - 44)})
        page.touch("touchEnd", {})
        self.becomes("drive", "10.2 dB")
        self.assertEqual(page["circuit"].get_property("value"), "Fig. 4")

    def test_a_finger_that_rests_on_a_knob_still_turns_it(self):
        page, (x, y) = self.page, DRIVE
        page.resize(1024, 800, touch=True)
        page.open(link(drive=3))
        page.play()
        page.touch("touchStart", {0: DRIVE})
        time.sleep(1.2)
        page.touch("touchMove", {0: (x, y - 44)})
        page.touch("touchEnd", {})
        self.becomes("drive", "10.2 dB")

    def test_a_tap_on_inject_is_one_fault_however_slow_the_repaints(self):
        page = self.page
        page.resize(1024, 800, touch=True)
        page.open()
        page.play()
        page.record(0.3)
        page.touch("touchStart", {0: INJECT})
        page.touch("touchEnd", {})
        until(lambda: page["offset"].text != "0 %", 10)
        page.record(1.5)
        self.assertEqual(page["offset"].text, "25 %")

    def test_a_notch_of_the_wheel_is_one_step_and_elsewhere_the_page_scrolls(self):
        page = self.page
        page.resize(1024, 600)
        page.open(link(n=8))
        for pixels, n in [(-100, "16"), (100, "8"), (-120, "16"), (120, "8")]:
            page.wheel(page.point(*N), pixels)
            until(lambda: page["n"].get_property("value") == n, 10)
        # This is Firefox's notch.
        page.js(
            """arguments[0].dispatchEvent(new WheelEvent("wheel",
                 { clientX: arguments[1].x, clientY: arguments[1].y, deltaY: -3, deltaMode: 1, bubbles: true }))""",
            page["window"],
            page.point(*N),
        )
        self.becomes("n", "16")
        self.assertEqual(page.js("return scrollY"), 0)
        page.wheel(page.point(*DIAGRAM), 100)
        until(lambda: page.js("return scrollY") > 0, 10)

    def test_dragging_error_leaves_the_window_still(self):
        page = self.page
        for width in (820, 1024):
            page.resize(width, 800)
            page.open()
            box, at = page.box("window"), page.point(*ERROR)
            page.mouse("mouseMoved", at)
            page.mouse("mousePressed", at, button="left", clickCount=1)
            at["y"] -= 9
            page.mouse("mouseMoved", at, button="left")
            until(lambda: self.value("error") not in (None, "25 %"), 10)
            self.assertEqual(page.box("window"), box)
            page.mouse("mouseReleased", at, button="left", clickCount=1)

    def test_the_file_and_the_link_are_beside_play_and_the_page_never_scrolls_sideways(self):
        page = self.page
        page.open()
        page.load(tone("a-song-with-a-very-long-name-" * 5 + ".wav"))
        for width, height, touch, has_window in [
            (390, 844, True, False),
            (844, 390, True, False),
            (820, 1180, True, True),
            (1024, 768, False, True),
            (1366, 650, False, True),
        ]:
            page.resize(width, height, touch)
            until(lambda: page["window"].is_displayed() == has_window, 10)
            self.assertLessEqual(page.js("return document.documentElement.scrollWidth"), width)
            for name in ("file", "playing", "phrase", "copy"):
                self.assertLess(page.box(name)["bottom"] - page.box("play")["bottom"], 90, name)

    def test_a_phone_gets_the_warning_its_cure_the_preset_and_the_offsets_picture(self):
        page = self.page
        page.resize(390, 844, touch=True)
        page.open()
        page.play()
        for percent in (25, 50, 75, 100):
            page["inject"].click()
            until(lambda: page["offset"].text == f"{percent} %", 10)
        until(lambda: "off the curve" in page["warning"].text, 10)
        self.assertLess(page.box("cures")["bottom"], 844)
        self.assertEqual(page["preset"].text, "Fig. 2 Keeps It")
        self.assertGreater(page.box("trace")["height"], 25)
        page.driver.find_element("xpath", "//button[.='Heal with Fig. 4']").click()
        until(lambda: page["warning"].text == "" and page["offset"].text == "0 %", 10)
        self.assertEqual([page["preset"].text, page["hint"].text], ["Fig. 2 Keeps It *", ""])
        page["error"].send_keys(Keys.HOME)
        self.assertIn("raise Error first", page["hint"].text)

    def test_the_tour_waits_for_play_keeps_the_song_and_stays_out_of_the_address(self):
        page = self.page
        page.open(link(drive="17 dB"))
        page.load(tone())
        page.click(*TOUR)
        self.assertEqual(page["circuit"].get_property("value"), "Fig. 4")
        page.play()
        page.record(0.5)
        page.click(*TOUR)
        until(lambda: page["circuit"].get_property("value") == "Fig. 2", 10)
        page["play"].click()
        time.sleep(0.6)
        page.click(*TOUR)
        page["play"].click()
        heard = page.record(0.5, after=0.4)[1][:19200, 0]
        self.assertEqual(np.abs(np.fft.rfft(heard)).argmax(), 100, "250 Hz, and not the test tone")
        self.assertEqual([self.value("drive"), self.value("circuit")], ["17 dB", None])

    def test_a_new_song_is_measured_afresh(self):
        page = self.page
        page.open(link(drive=24, auto_gain="Off", output=-12))
        page.load(tone(level=0.9))
        page.play()
        page.click(243, 24)
        page.record(3.5)
        page.click(*EQUAL_LOUDNESS)
        page.load(tone("quiet.wav", 0.01))

        def is_level():
            fed, heard = page.record(0.3)
            return fed.max() < 0.02 and abs(20 * np.log10((heard.std() + 1e-9) / (fed.std() + 1e-9))) < 0.3 and fed.any()

        until(is_level, 15)
