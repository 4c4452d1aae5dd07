"""Holds the public interface to the lists in `api/`, where each line is one promise.

    check_api.py [--record] rust DOC_FOLDER
    check_api.py [--record] c HEADER
    check_api.py [--record] command PROGRAM
    check_api.py [--record] python
    check_api.py [--record] gnuradio BLOCK_FOLDER

A listed line that is no longer true fails the check, and so does a new one that is not listed.
`--record` adds the new lines. It never removes one.
"""

import argparse
import html
import inspect
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

LISTS = Path(__file__).parents[1] / "api"

# Runs that between them give every JSON key a value. A key that none of them shows needs another.
JSON_RUNS = [
    "info hermitian:q=2,G=3Q",
    "bench hermitian:q=2,G=3Q",
    "bounds hermitian:q=3,k=9 --exact",
    "bounds suzuki:q=8,G=P+27Q,dual",
    "bounds hermitian:q=4,G=2P+14Q,dual",
    "bounds hermitian:q=4,improved=5",
    "bounds hermitian:q=3,k=9,dual",
    "bounds plane:field=13,eq=y^2=x^5+x+2,k=4",
    "bounds klein:G=4P+4Q+4R",
    "table hermitian:q=3",
    "table hermitian:q=3 --dual",
    "table hermitian:q=3 --improved",
    "table hermitian:q=3 --two-point --dual",
    "table klein --non-gaps",
    "semigroup 8,10,12,13",
    "semigroup 3,5,7 --contains 4 --a-set 8 --feng-rao 6 --redundancy 3 --checks 4 --field 8",
    "semigroup --tower 2:4",
    "near-order hermitian:q=3",
    "near-order hermitian:q=3 -l 6 -m 5",
    "design --field 8 --length 30 --distance 8",
    "design --field 8 --length 30 --radius 3",
    "curve plane:field=9,eq=x^4+y^4=4 --divisor poles(x)",
    "bounds hermitian:q=2,G=[x^3+x+1]",
    "table klein --multiples P+Q+R --dual",
    "simulate hermitian:q=2,G=3Q --at 0.3 --frames 50",
    "show hermitian:q=2,G=3Q points",
]


def rust(folder: Path) -> Iterator[str]:
    """Items, signatures and trait implementations, from the public crates' rustdoc pages."""
    for page in [*folder.glob("agcodes/**/*.*.html"), *folder.glob("agcodes_micro/*.*.html")]:
        text = page.read_text().split('id="blanket-implementations"')[0]
        declaration = re.search(r'<pre class="rust item-decl">(.*?)</pre>', text, re.DOTALL)
        if not declaration:
            continue
        kind, name = page.stem.split(".")
        path = "::".join([*page.relative_to(folder).parts[:-1], name])
        whole = _plain(declaration[1])
        # Only a type that cannot be matched or built in full may gain variants and fields.
        can_grow = whole.startswith("#[non_exhaustive]") or "private fields" in whole
        is_open = kind in ("struct", "enum") and can_grow
        yield f"{path}: {re.split(r' ?[{(]', whole)[0] if is_open else whole}"

        own, _, traits = text.partition('id="trait-implementations"')
        for anchor, header in re.findall(
            r'id="([^"]+)"[^>]*>(?:(?! id=").)*?<h[34] class="code-header">(.*?)</h[34]>',
            own,
            re.DOTALL,
        ):
            if kind == "trait" or not anchor.startswith("impl-"):
                yield f"{path}: {_plain(header)}"
        for owner, field in re.findall(
            r'id="(?:structfield|variant\.(\w+)\.field)\.\w+".*?<code>(.*?)</code>', own
        ):
            yield f"{path}{'::' * bool(owner)}{owner}: field {_plain(field, keep_names=True)}"
        pattern = r'<h3 class="code-header">(.*?)</h3>|<h4 class="code-header">(type .*?)</h4>'
        for implementation, associated in re.findall(pattern, traits, re.DOTALL):
            line = _plain(implementation or associated)
            # These come and go with the compiler, and a missing trait is no promise.
            if not re.search(r"!\w+ for|Freeze|StructuralPartialEq|UnsafeUnpin", line):
                yield f"{path}: {line}"


def _plain(markup: str, keep_names: bool = False) -> str:
    """A declaration on one line. Callers never write the names of arguments, so those go."""
    markup = re.sub(r"<summary.*?</summary>|ⓘ", "", markup, flags=re.DOTALL)
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<div", " <div"))).split())
    text = re.sub(r",? ([)])|,$", r"\1", text.replace("( ", "("))
    return text if keep_names or "fn " not in text else re.sub(r"(?<=[( ])[a-z_]\w*: ", "", text)


def c(header: Path) -> Iterator[str]:
    """Functions without the names of their arguments, whole structs, and each status."""
    text = re.sub(r"/\*.*?\*/|//[^\n]*|#[^\n]*", "", header.read_text(), flags=re.DOTALL)
    text = " ".join(text.replace('extern "C" {', "").split())
    yield from re.findall(r"AGCODES_\w+ = \d+", text)
    yield from re.findall(r"typedef struct \w+ (?:\{.*?\} )?\w+;", text)
    for function in re.findall(r"[\w *]+\bagcodes_\w+\(.*?\);", text):
        yield re.sub(r"(?: |(?<=\*))\w+(?=[,)])", "", function).strip()


def command(program: Path) -> Iterator[str]:
    """Commands, what each requires, flags with their defaults and values, and JSON keys."""

    def run(*arguments: str, stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        return subprocess.run([program, *arguments], input=stdin, capture_output=True, check=True)

    listing = run("--help").stdout.decode().split("Commands:")[1].split("\n\n")[0]
    for name in set(re.findall(r"(?m)^  (\S+)", listing)) - {"help"}:
        text = run(name, "-h").stdout.decode()
        usage = re.findall(rf"Usage: \S+ {name}(.*)", text)[0]
        required = re.sub(r"<.*?>+(?= |$|\.)", "<>", re.sub(r" ?\[.*?\](\.\.\.)?", "", usage))
        yield f"{name} requires:{required}"
        place = 0
        for short, flag, value, rest in re.findall(
            r"(?m)^ {2,6}(?:(-\w)(?:, )?)?(--[\w-]+)? ?([<\[][A-Z_:]+[>\]](?:\.\.\.)?)?(?:  (.*))?$",
            text,
        ):
            if not (short or flag or value):
                continue
            place += not (short or flag)
            option = f"{name} {flag or short or f'argument {place}'}"
            yield f"{option}{f' or {short}' if short and flag else ''}{' takes a value' if value else ''}"
            yield from (
                f"{option} is {d} by default" for d in re.findall(r"\[default: (\S+)\]", rest)
            )
            for values in re.findall(r"\[(?:possible values|alias|aliases): (.*?)\]", rest):
                yield from (f"{option} may be {value}" for value in values.split(", "))
    for arguments in map(str.split, JSON_RUNS):
        yield from _keys(f"{arguments[0]} --json ", json.loads(run(*arguments, "--json").stdout))
    stream = run("protect", "-", "-o", "-", stdin=b"data").stdout
    report = run("recover", "-", "-o", "-", "--json", stdin=stream).stderr
    yield from _keys("recover --json ", json.loads(report))
    yield from _keys(
        "verify --json ", json.loads(run("verify", "-", "--json", stdin=stream).stdout)
    )


def _keys(path: str, value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        for key, entry in value.items():
            yield f"{path}.{key}"
            yield from _keys(f"{path}.{key}", entry)
    elif isinstance(value, list):
        for entry in value:
            yield from _keys(f"{path}[]", entry)
    elif value is not None:
        yield f"{path} is a {'number' if type(value) in (int, float) else type(value).__name__}"


def python(_: None) -> Iterator[str]:
    """Public names, each argument with its place and default, and the keys of a trace."""
    import agcodes

    for name in agcodes.__all__:
        item = getattr(agcodes, name)
        yield from _callable(name, item.__init__ if inspect.isclass(item) else item)
        if inspect.isclass(item):
            bases = (base.__name__ for base in item.__mro__[1:-1])
            yield from (f"{name} is a {base}" for base in bases if not base.startswith("_"))
            for member in {*vars(item), *inspect.get_annotations(item)} - {"__init__"}:
                value = vars(item).get(member)
                if (
                    not member.startswith("_")
                    or member.endswith("__")
                    and inspect.isfunction(value)
                ):
                    yield from _callable(f"{name}.{member}", value)
    yield from _keys(
        "Code.trace()", agcodes.Code("hermitian:q=2,G=3Q").trace([0, 0, 2, 1, 1, 0, 0, 1])
    )


def gnuradio(folder: Path) -> Iterator[str]:
    """The blocks' arguments, and the names by which a saved flowgraph refers to their parts."""
    import agcodes.gnuradio

    for name in agcodes.gnuradio.__all__:
        yield from _callable(name, getattr(agcodes.gnuradio, name).__init__)
        definition = (folder / f"agcodes_{name}.block.yml").read_text()
        yield from (f"{name} in the Companion: {id}" for id in re.findall(r"id: (\w+)", definition))


def _callable(name: str, item: Any) -> Iterator[str]:
    yield name
    if not inspect.isfunction(item) or "__" in name:
        return
    arguments = [a for a in inspect.signature(item).parameters.values() if a.name != "self"]
    yield f"{name} requires: {', '.join(a.name for a in arguments if a.default is a.empty)}".strip()
    for place, argument in enumerate(arguments):
        if argument.kind is not argument.KEYWORD_ONLY:
            yield f"{name} argument {place + 1} is {argument.name}"
        if argument.default is not argument.empty:
            yield f"{name} has {argument.name}={argument.default!r}"


def main() -> int:
    readers = {reader.__name__: reader for reader in (rust, c, command, python, gnuradio)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--record", action="store_true")
    parser.add_argument("interface", choices=readers)
    parser.add_argument("source", type=Path, nargs="?")
    options = parser.parse_args()

    path = LISTS / f"{options.interface}.txt"
    listed = set(path.read_text(encoding="utf-8").splitlines())
    found = set(readers[options.interface](options.source))
    if options.record:
        for line in sorted(found - listed):
            print(f"recorded: {line}")
        listed |= found
        path.write_text("".join(f"{line}\n" for line in sorted(listed)), encoding="utf-8")
    for line in sorted(listed - found):
        print(f"released, but gone or changed: {line}")
    for line in sorted(found - listed):
        print(f"new, so add it with --record if it is meant to be public for good: {line}")
    print(f"api/{path.name}: {len(listed & found)} of {len(listed)} promises kept")
    return int(listed != found)


if __name__ == "__main__":
    sys.exit(main())
