"""What people would write without iqa, as programs to race: `scripts.py NAME ARGUMENT...`."""

import sys
from pathlib import Path


def score(folder: str, output: str) -> None:
    """PSNR and SSIM in RGB, L*a*b* and L*, with scikit-image."""
    from skimage import color, io, metrics

    window = {"gaussian_weights": True, "sigma": 1.5, "use_sample_covariance": False, "data_range": 255}
    with open(output, "w") as file:
        for test in sorted(Path(folder, "test").iterdir()):
            rgb = io.imread(Path(folder, "ref", test.name.split("_")[0] + ".png")), io.imread(test)
            lab = [color.rgb2lab(image) * [2.55, 1, 1] + [0, 128, 128] for image in rgb]
            modes = rgb, lab, [image[..., :1] for image in lab]
            psnr = [metrics.peak_signal_noise_ratio(*pair, data_range=255) for pair in modes]
            ssim = [metrics.structural_similarity(*pair, channel_axis=2, **window) for pair in modes]
            print(test.name, *psnr, *ssim, sep=",", file=file)


def decode(*paths: str) -> None:
    """Read images, or folders of them, with iqa's own decoders, and do nothing more."""
    from iqa_cli.images import read_image

    for path in map(Path, paths):
        files = sorted(path.iterdir()) if path.is_dir() else [path]
        for file in files:
            read_image(file)


def libpng(*folders: str) -> None:
    """Decode folders of PNG files with libpng, and do nothing more."""
    from imagecodecs import png_decode

    for folder in folders:
        for file in sorted(Path(folder).iterdir()):
            png_decode(file.read_bytes())


def cluster(path: str, most: str) -> None:
    """Cluster all of an image's pixels into every number of colours up to `most`, with scikit-learn."""
    from skimage import io
    from sklearn.cluster import KMeans

    pixels = io.imread(path).reshape(-1, 3).astype(float)
    for colours in range(1, int(most) + 1):
        KMeans(colours, random_state=0).fit(pixels)


def group(path: str) -> None:
    """The mean scores of each tool and setting, with pandas."""
    import pandas

    print(pandas.read_csv(path).groupby(["tool", "k"]).mean(numeric_only=True))


if __name__ == "__main__":
    {"score": score, "decode": decode, "libpng": libpng, "cluster": cluster, "group": group}[sys.argv[1]](*sys.argv[2:])
