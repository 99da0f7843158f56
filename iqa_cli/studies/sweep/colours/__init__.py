"""Colour quantization: choosing a palette for an image, and painting the image with it."""
