import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from iqa_cli.metrics.signal.downsampling import downsample


@settings(max_examples=200)
@given(
    st.tuples(st.integers(1, 40), st.integers(1, 40)),
    st.sampled_from([(), (3,)]),
    st.integers(1, 18),
    st.sampled_from(["zero", "symmetric"]),
    st.sampled_from([np.uint8, np.float32]),
)
def test_downsample_takes_the_means_of_centred_blocks(size, channels, f, border, dtype):
    image = np.random.default_rng(0).uniform(200, 256, size + channels).astype(dtype)
    margins = [((f - 1) // 2, f)] * 2 + [(0, 0)] * len(channels)
    padded = np.pad(image.astype(float), margins, "constant" if border == "zero" else border)
    rows, columns = (range(0, side, f) for side in size)
    expected = [[padded[i : i + f, j : j + f].mean(axis=(0, 1)) for j in columns] for i in rows]
    assert downsample(image, f, border) == pytest.approx(np.array(expected), rel=1e-12)
