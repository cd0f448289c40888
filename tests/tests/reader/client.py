"""A screen reader's part: `client.py work` works the window, and `client.py count N` waits for N windows."""

import sys
import time

import pyatspi
from gi.repository import GLib


def wait_for(what, find):
    deadline = time.monotonic() + 50
    while time.monotonic() < deadline:
        while GLib.MainContext.default().iteration(False):
            pass
        if found := find():
            return found
        time.sleep(0.02)
    sys.exit(f"gave up waiting for {what}")


def windows():
    return [window for app in pyatspi.Registry.getDesktop(0) if app for window in app if window]


def named(name):
    matches = lambda node: node.name == name and node.getRole() != pyatspi.ROLE_LABEL
    return wait_for(name, lambda: pyatspi.findDescendant(window, matches))


def press(name):
    assert named(name).queryAction().doAction(0)


def set_slider(name, number):
    value = named(name).queryValue()
    value.currentValue = number
    wait_for(f"{name} at {number}", lambda: value.currentValue == number)


def hear(words):
    wait_for(f"the words {words!r}", lambda: any(words in text for text in announced))


if sys.argv[1] == "count":
    wait_for("the windows", lambda: len(windows()) == int(sys.argv[2]))
    sys.exit()

announced = []
pyatspi.Registry.registerEventListener(lambda event: announced.append(event.any_data), "object:announcement")
[window] = wait_for("the window", windows)
assert window.name == "Figure Four", window.name
drive = named("Drive")
names = {node.name for node in pyatspi.findAllDescendants(window, lambda node: bool(node.name))}
print(len(names), "names")
assert len(names) >= 40 and {"Scope", "Offset", "Circuit diagram", "Stepper"} <= names, names
assert named("Circuit diagram").description.startswith("Fig. 4 with N = 4")

value = drive.queryValue()
assert drive.getRole() == pyatspi.ROLE_SLIDER
assert (value.minimumValue, value.currentValue, value.maximumValue) == (0, 6, 36)
set_slider("Drive", 18)

press("Start")
hear("Break it. Press Inject.")
press("Close the tour")
wait_for("the tour to close", lambda: not pyatspi.findDescendant(window, lambda node: node.name == "Tour"))
press("Work")
press("Shape: Hard")
set_slider("Bias", 100)
hear("Bias has pushed the signal off the curve")
