"""Matplotlib figures of made-up data. Each has a title, notes with numbers, and marks that an edit can change."""

from collections.abc import Callable
from random import Random

from matplotlib.axes import Axes
from pages import NAMES


def bars(axes: Axes, random: Random) -> None:
    values = [random.randint(1200, 9000) for _ in range(6)]
    axes.bar_label(axes.bar(random.sample(NAMES, 6), values), [f"{value:,}" for value in values], padding=8)
    axes.set(title="Parcels sent from each depot", ylabel="Parcels", ylim=(0, 10000))


def lines(axes: Axes, random: Random) -> None:
    for name, level in zip(random.sample(NAMES, 3), (-8, 0, 8), strict=True):
        values = [level + random.uniform(-3, 3) for _ in range(14)]
        axes.plot(values, marker="o", markersize=4, label=name)
        axes.text(13.3, values[-1], f"{random.randint(1000, 9999):,}")
    axes.set(title="Water level against the mean", xlabel="Day", ylabel="Centimetres", xlim=(-0.5, 15), ylim=(-12, 20))
    axes.grid(alpha=0.4)
    axes.legend(loc="upper left")


def scatter(axes: Axes, random: Random) -> None:
    for marker in "os":
        x = [random.uniform(0, 10) for _ in range(25)]
        axes.plot(x, [value + random.gauss(0, 2) for value in x], marker, markersize=6)
    axes.text(0.04, 0.92, f"n = {random.randint(1000, 9999):,}", transform=axes.transAxes)
    axes.set(title="Measured and forecast rainfall", xlabel="Forecast (mm)", ylabel="Measured (mm)")


FIGURES: dict[str, Callable[[Axes, Random], None]] = {"mpl-bars": bars, "mpl-lines": lines, "mpl-scatter": scatter}
