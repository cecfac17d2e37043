"""Draw the README's picture, docs/argon.png, from argon.csv."""

from pathlib import Path

from matplotlib.figure import Figure

import steadyrun as sr

HERE = Path(__file__).resolve().parent


def main() -> None:
    figure = Figure(figsize=(8, 2.6), layout="constrained")
    sr.plot.trace(sr.load(HERE / "argon.csv"), name="Density (g/mL)", ax=figure.subplots())
    figure.savefig(HERE.parents[1] / "docs" / "argon.png")


if __name__ == "__main__":
    main()
