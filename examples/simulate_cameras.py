"""Simulate two cameras that photograph an orange patch at three exposure times. No real camera is modelled.

python examples/simulate_cameras.py build/cameras
"""

import argparse
from pathlib import Path

import numpy as np
from PIL import ExifTags, Image
from PIL.TiffImagePlugin import IFDRational

PATCH, WALL = (200, 120, 40), (90, 90, 90)  # The patch is #c87828.
GAMMA = 2.2
SHUTTER_SPEEDS = (125, 60, 30)  # 60 stands for 1/60 s.
CORRECT_SPEED = 60

# Each camera's gain in R, G and B, and the standard deviation of its noise.
CAMERAS = {"phone": ((1.10, 1.00, 0.80), 6.0), "dslr": ((1.02, 1.00, 0.97), 1.5)}


def photograph(camera: str, speed: int) -> Image.Image:
    scene = np.full((240, 320, 3), WALL, float)
    scene[60:180, 100:220] = PATCH
    gains, noise = CAMERAS[camera]
    light = (scene / 255) ** GAMMA * gains * CORRECT_SPEED / speed
    pixels = 255 * light ** (1 / GAMMA) + np.random.default_rng(speed).normal(0, noise, scene.shape)
    return Image.fromarray(pixels.round().clip(0, 255).astype(np.uint8))


def main() -> None:
    parser = argparse.ArgumentParser(description="Write simulated shots into a folder for each camera.")
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    for camera in CAMERAS:
        (folder / camera).mkdir(parents=True, exist_ok=True)
        for number, speed in enumerate(SHUTTER_SPEEDS, start=1):
            exif = Image.Exif()
            exif[ExifTags.IFD.Exif] = {ExifTags.Base.ExposureTime: IFDRational(1, speed)}
            photograph(camera, speed).save(folder / camera / f"shot{number}.png", exif=exif)


if __name__ == "__main__":
    main()
