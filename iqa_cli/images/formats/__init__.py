"""The decoders, with one module for each image format. `registry.py` lists them.

To add a format, write a module here with `read_header(data: bytes) -> Header`, and give it a line in
`registry.FORMATS`. `qoi.py` is a short example. A format that Pillow reads correctly needs only the line.

`read_header` should be quick, and leave the pixels to `Header.decode`. Either of them may raise an `InputError` with no
subject, or any other exception for data that it cannot decode: see `refusals.decoding_errors`.
"""
