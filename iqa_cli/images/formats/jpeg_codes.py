"""Passing over the Huffman codes of a JPEG scan without decoding them, by annexes F, G and H of ITU-T T.81."""

from collections.abc import Iterator

_LONGEST_CODE = 16
_LONGEST_ZERO_RUN = 15  # With no coefficient after it, this run stands for 16 zeros, and any other ends the block.

# The length of the code that starts each number of 16 bits, and its symbol. Numbers past the list's end have no code.
HuffmanTable = list[tuple[int, int]]


class BrokenScan(Exception):
    """The data ends too soon, or holds something other than codes."""


def read_huffman_tables(body: bytes) -> Iterator[tuple[int, HuffmanTable]]:
    """The tables of a DHT segment. Each comes with the byte that gives its class and its number."""
    while body:
        counts, symbols = body[1 : 1 + _LONGEST_CODE], body[1 + _LONGEST_CODE :]
        lengths = [length for length, count in enumerate(counts, start=1) for _ in range(count)]
        table: HuffmanTable = []
        for length, symbol in zip(lengths, symbols, strict=False):
            table += [(length, symbol)] * 2 ** (_LONGEST_CODE - length)
            if len(table) > 2**_LONGEST_CODE:
                raise BrokenScan
        yield body[0], table
        body = symbols[len(lengths) :]


class CodeReader:
    """Follows the codes from one restart marker to the next. `position` counts the bits that it has passed."""

    def __init__(self, data: bytes) -> None:
        self.data = data + bytes(3)  # So that 16 bits can be looked at from any position.
        self.position = 0
        self._empty_blocks = 0  # How many more blocks of a progressive scan have no new coefficients.

    def skip_difference(self, table: HuffmanTable) -> None:
        """Pass a DC coefficient, or a sample of a lossless file. Its size of 16 has no further bits."""
        size = self._read_symbol(table)
        self.position += size % 16

    def skip_sequential_ac(self, table: HuffmanTable) -> None:
        """Pass all 63 AC coefficients of a block."""
        index = 1
        while index < 64:
            run, size = divmod(self._read_symbol(table), 16)
            if size == 0 and run != _LONGEST_ZERO_RUN:
                return
            self.position += size
            index += run + 1

    def skip_first_ac(self, table: HuffmanTable, band: range) -> int:
        """Pass the top bits of a band of a block. Return a mask of the coefficients that are not zero."""
        nonzero = 0
        index = band.start
        while index in band and not self._empty_blocks:
            run, size = self._read_progressive_symbol(table)
            self.position += size
            if size:
                nonzero |= 1 << (index + run)
            index += run + 1
        self._empty_blocks = max(0, self._empty_blocks - 1)
        return nonzero

    def skip_refined_ac(self, table: HuffmanTable, band: range, nonzero: int) -> int:
        """Pass one more bit of a band of a block. Return the mask `nonzero`, with the new coefficients added.

        A coefficient that is in the mask already has one bit, and does not count in runs of zeros.
        """
        index = band.start
        while index in band and not self._empty_blocks:
            run, size = self._read_progressive_symbol(table)
            if self._empty_blocks:
                break
            self.position += size  # The sign of a new coefficient.
            while index in band and (run > 0 or nonzero >> index & 1):
                if nonzero >> index & 1:
                    self.position += 1
                else:
                    run -= 1
                index += 1
            if size:
                nonzero |= 1 << index
            index += 1
        if self._empty_blocks:
            rest_of_band = (1 << band.stop) - (1 << index)
            self.position += (nonzero & rest_of_band).bit_count()
            self._empty_blocks -= 1
        return nonzero

    def _read_progressive_symbol(self, table: HuffmanTable) -> tuple[int, int]:
        """A run of zeros and the size of the coefficient after it. The symbol may start a run of empty blocks."""
        run, size = divmod(self._read_symbol(table), 16)
        if size == 0 and run != _LONGEST_ZERO_RUN:
            self._empty_blocks = 2**run + (self._next_16_bits() >> (16 - run))
            self.position += run
        return run, size

    def _read_symbol(self, table: HuffmanTable) -> int:
        try:
            length, symbol = table[self._next_16_bits()]
        except IndexError:
            raise BrokenScan from None
        self.position += length
        return symbol

    def _next_16_bits(self) -> int:
        byte, bit = divmod(self.position, 8)
        if byte + 3 > len(self.data):
            raise BrokenScan
        return int.from_bytes(self.data[byte : byte + 3]) >> (8 - bit) & 0xFFFF
