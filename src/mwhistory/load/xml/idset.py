"""A set of row ids that takes one bit for each id in the ranges that are in use."""

from collections import defaultdict

import numpy as np

BLOCK_BITS = 12


class IdSet:
    def __init__(self) -> None:
        self._blocks: defaultdict[int, int] = defaultdict(int)

    def add(self, numbers: np.ndarray) -> np.ndarray:
        """Add ids, and say of each whether it is new."""
        is_new, blocks = [], self._blocks
        for block, place in zip((numbers >> BLOCK_BITS).tolist(), (numbers % (1 << BLOCK_BITS)).tolist(), strict=True):
            before = blocks[block]
            blocks[block] = after = before | 1 << place
            is_new.append(after != before)
        return np.array(is_new, bool)
