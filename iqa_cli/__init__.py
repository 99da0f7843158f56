"""Score test images against reference images."""
