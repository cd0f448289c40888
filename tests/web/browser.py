"""The page in headless Chromium, served from a subpath by a server that knows nothing of it."""

import base64
import os
import shutil
import threading
import time
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import Select

RATE = 48000
BLOCK = 128
# The names of files that the server is to have lost.
MISSING = set()


def until(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.05)
    return result


def serve(folder):
    class Handler(SimpleHTTPRequestHandler):
        extensions_map = {".wasm": "application/octet-stream"}

        def translate_path(self, path):
            if path.rpartition("/")[2] in MISSING:
                return str(folder / "missing")
            return str(folder / (path.removeprefix("/class/page/").lstrip("/") or "index.html"))

        def end_headers(self):
            self.send_header("Cache-Control", "no-cache")
            super().end_headers()

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return f"http://127.0.0.1:{server.server_port}/class/page/"


class Browser:
    def __init__(self, address, downloads, webgl):
        options = webdriver.ChromeOptions()
        flags = "--headless --disable-quic --disable-component-update --autoplay-policy=document-user-activation-required"
        flags += " --use-angle=swiftshader --enable-unsafe-swiftshader" if webgl else " --disable-3d-apis"
        for flag in flags.split() + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        self.address, self.js, self.devtools = (
            address,
            self.driver.execute_script,
            self.driver.execute_cdp_cmd,
        )
        self.renew_tab()

    def renew_tab(self):
        """A tab that has had two emulated fingers passes no touch on to its later pages."""
        old = self.driver.current_window_handle
        self.driver.switch_to.new_window("tab")
        new = self.driver.current_window_handle
        self.driver.switch_to.window(old)
        self.driver.close()
        self.driver.switch_to.window(new)
        self.devtools(
            "Page.addScriptToEvaluateOnNewDocument",
            {"source": Path(__file__).with_name("tap.js").read_text()},
        )

    def resize(self, width, height, touch=False):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": touch}
        self.devtools("Emulation.setTouchEmulationEnabled", {"enabled": touch, "maxTouchPoints": 5})
        self.devtools("Emulation.setDeviceMetricsOverride", metrics)

    def __getitem__(self, name):
        return self.driver.find_element("id", name)

    def open(self, link=""):
        self.driver.get("about:blank")
        self.driver.get(self.address + link)
        until(lambda: self.js("return document.activeElement.id") == "play")

    def play(self):
        self.driver.find_element("tag name", "button").click()
        until(self.blocks)

    def choose(self, circuit):
        Select(self["circuit"]).select_by_visible_text(circuit)

    def link(self):
        return self.js("return location.hash")

    def blocks(self):
        return self.js("return tap.blocks.length")

    def record(self, seconds, after=0.0, start=None):
        """The input and the output, each as frames of two channels."""
        start = self.blocks() + int(after * RATE / BLOCK) if start is None else start
        end = start + int(seconds * RATE / BLOCK)
        until(lambda: self.blocks() >= end)
        data = base64.b64decode(self.js("return tap.read(...arguments)", start, end))
        frames = np.frombuffer(data, "<f4").reshape(-1, 4, BLOCK).transpose(0, 2, 1).reshape(-1, 4)
        return frames[:, :2], frames[:, 2:]

    def load(self, path):
        self["file"].send_keys(str(path))
        until(lambda: path.name in self["playing"].text + self["message"].text)

    def drop(self, *paths):
        for kind in ("dragEnter", "dragOver", "drop"):
            data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
            self.devtools("Input.dispatchDragEvent", {"type": kind, "x": 500, "y": 400, "data": data})

    def repaint(self, count=3):
        for _ in range(count):
            self.js("return new Promise(requestAnimationFrame)")

    def box(self, name):
        """An element's place on the screen."""
        return self.js("return arguments[0].getBoundingClientRect().toJSON()", self[name])

    def point(self, x, y):
        """Where a point of the window, whose layout is 1000 by 640, is on the screen."""
        box = self.box("window")
        return {"x": box["x"] + x * box["width"] / 1000, "y": box["y"] + y * box["height"] / 640}

    def mouse(self, kind, at, **more):
        self.devtools("Input.dispatchMouseEvent", {"type": kind, **at, **more})
        self.repaint(2)

    def wheel(self, at, pixels):
        self.mouse("mouseMoved", at)
        self.mouse("mouseWheel", at, deltaX=0, deltaY=pixels)

    def touch(self, kind, fingers):
        """`fingers` has a point of the window for each finger that comes, moves or leaves."""
        points = [{"id": finger, **self.point(*at)} for finger, at in fingers.items()]
        self.devtools("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        self.repaint(2)

    def click(self, x, y):
        """At a point of the window."""
        at = self.point(x, y)
        self.mouse("mouseMoved", at)
        # A slow repaint between the two would make it a long press.
        self.js(
            """for (const [kind, buttons] of [["pointerdown", 1], ["pointerup", 0]])
                 arguments[0].dispatchEvent(new PointerEvent(kind,
                   { clientX: arguments[1].x, clientY: arguments[1].y, button: 0, buttons, bubbles: true }))""",
            self["window"],
            at,
        )
        self.repaint()
