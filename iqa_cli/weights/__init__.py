"""The weights of the networks behind the learned metrics: getting them once, and loading them to score."""
