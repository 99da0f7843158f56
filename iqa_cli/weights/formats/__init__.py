"""Reading a few named arrays from a file of weights, without torch and without the bytes of the others."""
