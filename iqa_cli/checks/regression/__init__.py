"""The rules that `iqa check` adds to those of `iqa compare`: its defaults, and its verdict on every kind of file."""
