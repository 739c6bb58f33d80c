"""What stands beside a cell, in its word and in its column."""

import numpy as np

_LINES_AROUND = 5


class Surroundings:
    """Each method takes a mark for every cell, in reading order, and gives a value for every cell."""

    def __init__(self, line: np.ndarray, column: np.ndarray) -> None:
        self._line = line
        self._column = column - column.min()
        self._touches_next = (np.diff(line) == 0) & (np.diff(column) == 1)

    def on_left(self, holds: np.ndarray) -> np.ndarray:
        """Whether the cell that touches it on the left is marked."""
        return np.append(False, self._touches_next & holds[:-1])

    def on_right(self, holds: np.ndarray) -> np.ndarray:
        """Whether the cell that touches it on the right is marked."""
        return np.append(self._touches_next & holds[1:], False)

    def two_to_the_right(self, holds: np.ndarray) -> np.ndarray:
        """Past one blank."""
        is_one_apart = (np.diff(self._line) == 0) & (np.diff(self._column) == 2)
        return np.append(is_one_apart & holds[1:], False)

    def words(self, is_member: np.ndarray) -> np.ndarray:
        """A number for each run of neighbouring cells. A cell that is no member stands alone."""
        return np.cumsum(~(self.on_left(is_member) & is_member)) - 1

    def in_word(self, holds: np.ndarray, is_member: np.ndarray) -> np.ndarray:
        """How many others in its word are marked."""
        word = self.words(is_member)
        return np.bincount(word, holds)[word] - holds

    def on_line(self, holds: np.ndarray) -> np.ndarray:
        """How many others on its line are marked."""
        return np.bincount(self._line, holds)[self._line] - holds

    def in_column(self, holds: np.ndarray, is_print: np.ndarray) -> np.ndarray:
        """How many others are marked in its column, on the nearest lines that have print."""
        line = np.searchsorted(np.unique(self._line[is_print]), self._line)
        counts = np.zeros((line.max() + 2 * _LINES_AROUND + 2, self._column.max() + 1), int)
        np.add.at(counts, (line + _LINES_AROUND + 1, self._column), holds)
        totals = counts.cumsum(axis=0)
        return totals[line + 2 * _LINES_AROUND + 1, self._column] - totals[line, self._column] - holds
