"""Write smooth, busy and flat images to try dithering on: `python examples/dithering_samples.py DIR`.

Nine are scikit-image's samples, cut to a square and scaled down; examples/README.md credits each. Three are drawn.
"""

import argparse
from pathlib import Path

from PIL import Image, ImageDraw, ImageOps
from skimage import data

SIZE = (256, 256)
PHOTOS = {
    "astronaut": data.astronaut,
    "camera": data.camera,
    "cat": data.chelsea,
    "coffee": data.coffee,
    "grass": data.grass,
    "gravel": data.gravel,
    "retina": data.retina,
    "rocket": data.rocket,
    "tissue": data.immunohistochemistry,
}


def pie_chart() -> Image.Image:
    """Twenty flat colours, drawn large and scaled down for smooth edges."""
    chart = Image.new("RGB", (1024, 1024), "white")
    draw = ImageDraw.Draw(chart)
    for index in range(20):
        hue = 126 * index % 360
        lightness = 70 if index % 2 else 45
        colour = f"hsl({hue}, 60%, {lightness}%)"
        draw.pieslice((64, 64, 960, 960), 18 * index, 18 * (index + 1), fill=colour, outline="white", width=6)
    return chart.reduce(4)


def samples() -> dict[str, Image.Image]:
    photos = {
        name: ImageOps.fit(Image.fromarray(load()), SIZE, Image.Resampling.LANCZOS) for name, load in PHOTOS.items()
    }
    return photos | {
        "chart": pie_chart(),
        "glow": ImageOps.colorize(Image.radial_gradient("L"), "#c8e6ff", "#0a1e3c"),
        "sunset": ImageOps.colorize(Image.linear_gradient("L"), "#142864", "#ffbe6e", mid="#b45a82"),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for name, image in samples().items():
        image.save(folder / f"{name}.png")


if __name__ == "__main__":
    main()
