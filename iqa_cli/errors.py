"""The two ways in which a score can fail to exist."""


class InputError(ValueError):
    """Something given cannot be used. The message is one line that names it, the cause and the remedy."""


class UndefinedScore(ValueError):
    """The metric has no value for these images. The message is the reason, such as "the reference is flat"."""
