"""The parts of the metric `spot`: pixels are measured in cells, and rules score the cells."""
