"""Prints the crates that are published, each after all that it depends on."""

import json
import subprocess
from graphlib import TopologicalSorter


def main() -> None:
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    packages = json.loads(subprocess.check_output(command))["packages"]
    # The registry must also have the dependencies of a crate's tests, as they carry a version.
    needs = {
        package["name"]: {other["name"] for other in package["dependencies"] if "path" in other}
        for package in packages
        if package["publish"] != []
    }
    for name in TopologicalSorter(needs).static_order():
        if name not in needs:
            raise SystemExit(f"a published crate depends on {name}, which is not published")
        print(name)


if __name__ == "__main__":
    main()
