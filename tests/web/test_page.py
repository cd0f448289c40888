"""Drives the page and measures its audio: test_page.py FOLDER COMMAND [unittest's arguments]."""

import unittest

from without_window import WithoutWebGl
from with_window import WithTheWindow

__all__ = ["WithoutWebGl", "WithTheWindow"]

unittest.main(verbosity=2)
