"""One pair to one row: decode both images, align them, make their planes and run the metrics."""
