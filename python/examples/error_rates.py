"""Plots hard against soft decoding of a Hermitian code, with BPSK in Gaussian noise.

Usage: python error_rates.py [OUTPUT.png]; needs matplotlib.
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import agcodes


def main(output: str) -> None:
    code = agcodes.Code("hermitian:q=4,k=32")
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    for strategy in ["hard", "gmd", "chase"]:
        records = agcodes.simulate(
            code,
            channel="awgn",
            at=np.arange(3.0, 6.1, 0.5),
            strategy=strategy,
            frames=20_000,
            max_errors=100,
            seed=1,
        )
        seen = [record for record in records if record["frame_errors"] > 0]
        at, rate, low, high = (
            np.array([record[key] for record in seen])
            for key in ["at", "fer", "fer_low", "fer_high"]
        )
        axes.errorbar(at, rate, [rate - low, high - rate], marker="o", capsize=3, label=strategy)
    axes.set(title=code.name, xlabel="Eb/N0 (dB)", ylabel="Frame error rate", yscale="log")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(output, dpi=120)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "error_rates.png")
