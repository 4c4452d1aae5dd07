"""Checks what `install.sh` needs, so that nothing fails after the long build.

The script runs in the Python that has GNU Radio. It prints the folder for the package and the folder
for the block definitions, or else it lists everything that is wrong and fails.
"""

import os
import re
import site
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from pathlib import Path

from gnuradio import gr

ROOT = Path(__file__).resolve().parents[1]
LEAST_GNU_RADIO = "3.10"
# The first release of Python 3.10 came with this pip.
LEAST_PIP = "21.2"
# A virtual environment or a conda environment is the user's own, and takes the package itself.
IS_OWN_PYTHON = sys.prefix != sys.base_prefix or Path(sys.prefix, "conda-meta").is_dir()


def stated(file: str, pattern: str) -> str:
    """The least version that a manifest states."""
    return str(re.findall(pattern, (ROOT / file).read_text(encoding="utf-8"))[0])


def is_older(version: str, least: str) -> bool:
    found, needed = ([int(part) for part in re.findall(r"\d+", text)] for text in (version, least))
    return found < needed


def run(*command: str) -> tuple[bool, str]:
    """Whether the command succeeds, and its output or else its complaint."""
    try:
        # The build also runs in the checkout, where rustup and cargo may have other settings.
        outcome = subprocess.run(
            command, cwd=ROOT, capture_output=True, text=True, errors="replace", check=False
        )
    except OSError as error:
        return False, f"{command[0]}: {error.strerror}"
    is_success = outcome.returncode == 0
    return is_success, (outcome.stdout if is_success else outcome.stderr).strip()


def python_problems() -> Iterator[str]:
    # A build from Git may have a hash as its whole version, but its parts are still numbers.
    if is_older(f"{gr.major_version()}.{gr.api_version()}", LEAST_GNU_RADIO):
        yield (
            f"GNU Radio is {gr.version()}, but {LEAST_GNU_RADIO} is needed: "
            "install that of Debian 12 or conda-forge"
        )

    least = stated("pyproject.toml", r'"numpy>=([\d.]+)')
    has_numpy, version = run(sys.executable, "-c", "import numpy; print(numpy.__version__)")
    if not has_numpy or is_older(version, least):
        # GNU Radio runs with a later NumPy 1 than it was built for, but not with NumPy 2.
        option = "" if IS_OWN_PYTHON else " --user"
        yield (
            f"NumPy is {version if has_numpy else 'missing'}, but {least} or later is needed: "
            f"run {sys.executable} -m pip install{option} 'numpy>={least},<2'"
        )

    has_pip, output = run(sys.executable, "-m", "pip", "--version")
    if not has_pip:
        yield f"{sys.executable} has no pip: on Debian, install python3-pip"
    elif is_older(version := output.split()[1], LEAST_PIP):
        yield (
            f"pip is {version}, but {LEAST_PIP} or later is needed: "
            f"run {sys.executable} -m pip install --upgrade pip"
        )

    if not IS_OWN_PYTHON and not site.ENABLE_USER_SITE:
        yield f"{sys.executable} ignores the user's packages: unset PYTHONNOUSERSITE"


def rust_problems() -> Iterator[str]:
    least = stated("Cargo.toml", r'rust-version = "([\d.]+)"')
    advice = "install it from https://rustup.rs, or run rustup update"
    for tool in ("cargo", os.environ.get("RUSTC", "rustc")):
        works, output = run(tool, "--version")
        if not works:
            yield f"Rust {least} or later is needed: {advice}\n{output}"
            return
        if is_older(version := output.split()[1], least):
            yield f"{tool} is {version}, but {least} or later is needed: {advice}"
            return

    with tempfile.TemporaryDirectory() as folder:
        manifest = Path(folder, "Cargo.toml")
        manifest.write_text(
            '[package]\nname = "empty"\nedition = "2021"\n'
            '[[bin]]\nname = "empty"\npath = "main.rs"\n[workspace]\n'
        )
        Path(folder, "main.rs").write_text("fn main() {}\n")
        paths = f"--manifest-path={manifest}", f"--target-dir={folder}/target"
        builds, output = run("cargo", "build", "--quiet", "--offline", *paths)
    if not builds:
        yield (
            "cargo cannot build an empty program. If it lacks a linker, install gcc, "
            f"or on macOS run xcode-select --install\n{output}"
        )


def folder_problems(folder: Path, variable: str | None) -> Iterator[str]:
    """Says why the folder cannot be written or made. `variable` would choose another."""
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        advice = f"set {variable} to another place" if variable else "use an environment of yours"
        yield f"{folder} cannot be written, as {nearest} is no folder open to you: {advice}"


def main() -> int:
    problems = [*python_problems(), *rust_problems()]
    packages = sysconfig.get_path("platlib") if IS_OWN_PYTHON else site.getusersitepackages()
    problems += folder_problems(Path(packages), None if IS_OWN_PYTHON else "PYTHONUSERBASE")
    target = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    problems += folder_problems(target, "CARGO_TARGET_DIR")
    try:
        from gnuradio.grc.core.Config import Config
    except ImportError as error:
        problems.append(f"the Companion cannot be imported ({error}): install all of GNU Radio")
    else:
        problems += folder_problems(Path(Config.hier_block_lib_dir).absolute(), "GRC_HIER_PATH")

    if problems:
        for problem in problems:
            print("install.sh:", problem.replace("\n", "\n  "), file=sys.stderr)
        return 1
    print(packages, Config.hier_block_lib_dir, sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
