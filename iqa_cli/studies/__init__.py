"""Studies built on scoring: sweeps of a distortion, and validation against people's scores."""
