"""`install.sh` says what is wrong before it builds. Stand-ins play GNU Radio, NumPy, pip and Rust."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[1] / "install.sh"
PIP = """\
import os, sys
if sys.argv[1] == "install":
    open(os.environ["HOME"] + "/built", "w").close()
print("pip {} from here")
"""
GNU_RADIO = """\
version = lambda: "3.{0}.1"
major_version = lambda: "3"
api_version = lambda: "{0}"
"""
COMPANION = """\
import os
class Config:
    hier_block_lib_dir = os.environ["GRC_HIER_PATH"]
"""


class Install(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(prefix="a home "))
        self.addCleanup(shutil.rmtree, self.home)
        for package in ("gnuradio", "pip", "agcodes"):
            self.write(f"lib/{package}/__init__.py", "")
        self.write("lib/agcodes/gnuradio.py", "")
        self.write("lib/gnuradio/gr.py", GNU_RADIO.format(10))
        self.write("lib/gnuradio/grc/core/Config.py", COMPANION)
        self.write("lib/numpy.py", "__version__ = '1.24.0'")
        self.write("lib/pip/__main__.py", PIP.format("21.2.3"))
        self.program("cargo", "echo cargo 1.100.0")
        self.program("rustc", "echo rustc 1.100.0-nightly")
        self.program("python", f'exec "{sys.executable}" "$@"')
        for tool in ("bash", "cp", "dirname", "mkdir", "sed", "tail"):
            (self.home / "bin" / tool).symlink_to(shutil.which(tool))

    def write(self, name, text):
        (self.home / name).parent.mkdir(parents=True, exist_ok=True)
        (self.home / name).write_text(text)

    def program(self, name, script):
        self.write(f"bin/{name}", f"#!/bin/sh\n{script}\n")
        (self.home / "bin" / name).chmod(0o755)

    def install(self, python="bin/python"):
        places = {"HOME": "", "PATH": "bin", "PYTHONPATH": "lib", "GRC_HIER_PATH": "blocks"}
        places |= {"PYTHONUSERBASE": "user"}
        settings = os.environ | {name: str(self.home / path) for name, path in places.items()}
        settings |= {"PYTHON": python, "RUSTC": "rustc"}
        return subprocess.run(
            [SCRIPT], cwd=self.home, env=settings, capture_output=True, text=True, check=False
        )

    def assert_refused(self, *parts, **options):
        outcome = self.install(**options)
        self.assertEqual((outcome.returncode, (self.home / "built").exists()), (1, False))
        self.assertNotIn("Traceback", outcome.stderr)
        for part in parts:
            self.assertIn(part, outcome.stderr)

    def test_a_python_may_be_named_by_a_relative_path_or_with_spaces(self):
        for python in ("bin/python", str(self.home / "bin/python")):
            outcome = self.install(python)
            self.assertEqual(outcome.returncode, 0, outcome.stderr)
            self.assertEqual(len(list((self.home / "blocks").iterdir())), 4)
            (self.home / "built").unlink()

    def test_all_old_versions_are_named_at_once(self):
        self.write("lib/numpy.py", "__version__ = '1.21.5'")
        self.write("lib/gnuradio/gr.py", GNU_RADIO.format(9))
        self.write("lib/pip/__main__.py", PIP.format("9.0.1"))
        self.program("rustc", "echo rustc 1.63.0")
        self.assert_refused(
            "NumPy is 1.21.5, but 1.24",
            "'numpy>=1.24,<2'",
            "GNU Radio is 3.9.1, but 3.10",
            "pip is 9.0.1, but 21.2",
            "rustc is 1.63.0, but 1.",
        )

    def test_an_old_python_is_named(self):
        self.write(
            "lib/sitecustomize.py",
            "import platform, sys\n"
            "sys.version_info, platform.python_version = (3, 8, 10), lambda: '3.8.10'",
        )
        self.assert_refused("is Python 3.8.10, but 3.10")

    def test_all_missing_parts_are_named_at_once(self):
        self.write("lib/numpy.py", "raise ImportError")
        (self.home / "lib/pip/__main__.py").unlink()
        (self.home / "bin/cargo").unlink()
        shutil.rmtree(self.home / "lib/gnuradio/grc")
        self.assert_refused("NumPy is missing", "has no pip", "rustup.rs", "the Companion cannot")

    def test_the_reason_why_gnu_radio_is_not_found_is_shown(self):
        self.assert_refused("python2.9: there is no such program", python="python2.9")
        self.write("lib/gnuradio/gr.py", "raise ImportError('built for NumPy 1')")
        self.assert_refused("set PYTHON", "ImportError: built for NumPy 1")

    def test_a_missing_linker_is_named(self):
        self.program("cargo", '[ "$1" = build ] && echo no cc >&2 && exit 1; echo cargo 1.100.0')
        self.assert_refused("install gcc", "no cc")

    def test_a_folder_that_cannot_be_made_is_named(self):
        self.write("blocks", "a file")
        self.assert_refused("blocks cannot be written", "GRC_HIER_PATH")


if __name__ == "__main__":
    unittest.main()
