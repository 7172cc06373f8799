"""A set of row ids that takes one bit for each id in the ranges that are in use."""

from collections import defaultdict

BLOCK_BITS = 12


class IdSet:
    def __init__(self) -> None:
        self._blocks: defaultdict[int, bytearray] = defaultdict(lambda: bytearray(1 << BLOCK_BITS - 3))

    def add(self, number: int) -> bool:
        """Add an id, and say whether it is new."""
        block, byte, bit = self._blocks[number >> BLOCK_BITS], number % (1 << BLOCK_BITS) >> 3, 1 << (number & 7)
        if block[byte] & bit:
            return False
        block[byte] |= bit
        return True
