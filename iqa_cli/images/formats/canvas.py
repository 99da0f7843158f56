"""Placing the only frame of a GIF or WebP file on its canvas, which it need not fill."""

import numpy as np

from iqa_cli.images.stored import Samples


def on_clear_canvas(frame: Samples, left: int, top: int, width: int, height: int) -> Samples:
    """An 8-bit frame on a canvas of the given size. As in browsers, the rest is clear whatever background is named.

    >>> on_clear_canvas(np.array([[7]], np.uint8), left=1, top=0, width=2, height=1).tolist()
    [[[0, 0], [7, 255]]]
    """
    if frame.shape[:2] == (height, width):
        return frame
    frame = np.atleast_3d(frame)
    frame_height, frame_width, channels = frame.shape
    has_alpha = channels in (2, 4)
    if not has_alpha:
        frame = np.dstack([frame, np.full((frame_height, frame_width), 255, np.uint8)])
    canvas = np.zeros((height, width, frame.shape[2]), np.uint8)
    canvas[top : top + frame_height, left : left + frame_width] = frame
    return canvas
