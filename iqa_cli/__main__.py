"""`python -m iqa_cli` is the `iqa` command."""

from iqa_cli.cli import run

if __name__ == "__main__":
    run()
