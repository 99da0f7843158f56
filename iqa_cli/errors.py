"""What can go wrong, kept as data until it is shown."""

from typing import Any, NamedTuple


class Problem(NamedTuple):
    """Something that cannot be used. It is shown as one line: "subject: cause; remedy".

    Attributes:
        subject: The file, line or option that is at fault; None until a caller that knows it adds it with `about`.
        python_remedy: The remedy with keywords in place of flags, for the Python interface.

    >>> print(Problem("the file is empty", "export it again").about("a.png"))
    a.png: the file is empty; export it again
    """

    cause: str
    remedy: str = ""
    subject: str | None = None
    python_remedy: str = ""

    def __str__(self) -> str:
        text = f"{self.cause}; {self.remedy}" if self.remedy else self.cause
        return text if self.subject is None else f"{self.subject}: {text}"

    def about(self, subject: str) -> "Problem":
        """The same problem with its subject named. A subject that it has already comes second."""
        return self._replace(subject=subject if self.subject is None else f"{subject}: {self.subject}")

    def or_else(self, remedy: str) -> "Problem":
        """The same problem with one more remedy."""
        return self._replace(remedy=f"{self.remedy}; {remedy}" if self.remedy else remedy)

    def for_python(self) -> "Problem":
        """The same problem as a calling program should see it."""
        return self._replace(remedy=self.python_remedy or self.remedy)


class InputError(ValueError):
    """Something given cannot be used. The message is one line that names it, the cause and the remedy."""

    def __init__(self, cause: object = "", remedy: str = "", *, subject: str | None = None) -> None:
        """Take the parts of a `Problem`, or a whole one."""
        self.problem = cause if isinstance(cause, Problem) else Problem(str(cause), remedy, subject)
        super().__init__(str(self.problem))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle without calling `__init__`, whose arguments differ between subclasses."""
        return type(self).__new__, (type(self), *self.args), vars(self)

    def about(self, subject: str) -> "InputError":
        """The error to raise in place of this one, by a caller that knows which file or option is at fault."""
        return InputError(self.problem.about(subject))


class UndefinedScore(ValueError):
    """The metric has no value for these images. The message is the reason, such as "the reference is flat"."""
