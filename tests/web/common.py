"""What the page's tests share."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import numpy as np
from browser import RATE, Browser, serve

PAGE, COMMAND = (Path(sys.argv.pop(1)).resolve() for _ in range(2))
RECORDING = Path("/usr/share/sonic-pi/samples/loop_amen.flac")
PRESETS = Path(__file__).parents[2] / "assets/presets"
ADDRESS = serve(PAGE)
FOLDER = tempfile.TemporaryDirectory()
SCRATCH = Path(FOLDER.name)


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
    values["format"] = values.pop("format", 2)
    return "#" + urlencode({key.replace("_", "-"): value for key, value in values.items()})


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser(ADDRESS, SCRATCH, cls.webgl)
        cls.addClassCleanup(cls.page.driver.quit)

    def setUp(self):
        # At this size the window has one pixel to a point.
        self.page.resize(1024, 800)

    def tearDown(self):
        self.assertEqual(self.page.driver.get_log("browser"), [])

    def value(self, key):
        return dict(parse_qsl(self.page.link()[1:])).get(key)

    def assert_sounds(self):
        self.assertGreater(self.page.record(0.5, after=0.1)[1].std(), 0.01)
