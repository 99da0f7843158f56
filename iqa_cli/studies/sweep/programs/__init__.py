"""The user's own programs as kinds: reading a command, running it, and reading what it wrote."""
