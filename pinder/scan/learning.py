"""Learning a document's type: the engine labels a few well-chosen words, and the shapes then label the rest."""

import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning

from pinder.scan.cells import inked_heights, inner, is_small
from pinder.scan.characters import NUMERIC, SAME_IN_BOTH_CASES, SMALL, look_alike
from pinder.scan.engine import ALPHABET, read_words
from pinder.scan.typeface import UNMOVED, Matches, Typeface, fit_typeface, windows_at
from pinder.scan.wear import WearJudge

_MOST_SAMPLED = 12_000
_FIRST_CELLS_READ = 900
_LATER_CELLS_READ = (450, 450)
_LONGEST_WORD = 12
_TALL = 0.86  # of the usual character: a capital, and not its lower case
_CLEAR_MARGIN = 0.6
_WORN = 4  # times the usual cost
_SURE_LABEL = 0.85
_FEW = 5  # a shape with fewer impressions is not to be trusted over a common one
_MOST_IMPRESSIONS = 1200


@dataclass(frozen=True, eq=False)
class Learned:
    """`usual_costs` has each shape's median cost on its own impressions."""

    typeface: Typeface
    judge: WearJudge
    usual_costs: np.ndarray
    worn_share: float  # of the digits


class Learner:
    """`word` numbers each cell's run of neighbouring cells, and `usable` marks the cells that may be learned from."""

    def __init__(self, pictures: np.ndarray, word: np.ndarray, usable: np.ndarray) -> None:
        self._pictures = pictures
        self._word = word
        self._is_small = is_small(pictures)
        heights = inked_heights(pictures)
        letter_heights = heights if self._is_small.all() else heights[~self._is_small]
        self._is_tall = heights > _TALL * np.median(letter_heights)
        self._usable = np.flatnonzero(usable & ~_may_be_speck(pictures, self._is_small, word))
        self._labels = np.full(len(pictures), "")
        self._was_read = np.zeros(len(pictures), bool)
        self._chance = np.random.default_rng(0)

    def learn(self) -> Learned | None:
        """None if the engine can read nothing."""
        sample = self._some(self._usable, _MOST_SAMPLED)
        self._read_a_variety(sample, _FIRST_CELLS_READ)
        if not self._labelled().size:
            return None
        for cells, budget in zip((sample, self._usable), _LATER_CELLS_READ, strict=True):
            typeface = self._from_labels()
            self._read_a_variety(self._unsure(typeface, cells), budget)
        typeface = self._from_labels()
        cells = np.union1d(sample, self._labelled())
        for _ in range(2):
            clear, labels = self._clearly_read(typeface, cells)
            typeface = fit_typeface(self._pictures[clear], labels)
        shapes = np.searchsorted(list(typeface.symbols), labels)
        judge = WearJudge(windows_at(self._pictures[clear], UNMOVED), shapes, len(typeface.symbols))
        matches = typeface.match(self._pictures[self._some(sample, 4000)])
        costs = usual_costs(typeface, matches)
        is_digit = np.char.isdigit(list(typeface.symbols))[matches.shapes[:, 0]]
        is_worn = matches.costs[:, 0] > _WORN * costs[matches.shapes[:, 0]]
        worn_share = (is_worn & is_digit).sum() / max(is_digit.sum(), 1)
        return Learned(typeface, judge, costs, float(worn_share))

    def _labelled(self) -> np.ndarray:
        return self._usable[self._labels[self._usable] != ""]

    def _some(self, cells: np.ndarray, most: int) -> np.ndarray:
        if len(cells) <= most:
            return cells
        return np.sort(self._chance.choice(cells, most, replace=False))

    def _read_a_variety(self, cells: np.ndarray, budget: int) -> None:
        """Have the engine read words that hold each kind of shape among these cells in turn."""
        cells = self._some(cells[~self._was_read[cells]], 4000)
        if not cells.size:
            return
        groups = _groups(windows_at(self._pictures[cells], UNMOVED), min(budget // 8, len(cells)))
        group_of = np.full(len(self._pictures), -1)
        group_of[cells] = groups
        queues = [list(self._chance.permutation(cells[groups == group])) for group in np.unique(groups)]
        times_read = np.zeros(groups.max() + 2, int)  # the last counts the cells of no group
        words = []
        for wanted in range(1, 9):
            for queue in queues:
                while queue and budget > 0 and times_read[group_of[queue[-1]]] < wanted:
                    cell = queue.pop()
                    if not self._was_read[cell]:
                        word = self._word_around(cell)
                        words.append(word)
                        self._was_read[word] = True
                        np.add.at(times_read, group_of[word], 1)
                        budget -= len(word) + 1
        readings = read_words([inner(self._pictures[word]) / np.float32(255) for word in words])
        for word, chances in zip(words, readings, strict=True):
            self._labels[word] = _labels(chances, self._is_small[word], self._is_tall[word])

    def _word_around(self, cell: int) -> np.ndarray:
        start, stop = np.searchsorted(self._word, [self._word[cell], self._word[cell] + 1])
        start = max(start, min(cell - _LONGEST_WORD // 2, stop - _LONGEST_WORD))
        return np.arange(start, min(stop, start + _LONGEST_WORD))

    def _unsure(self, typeface: Typeface, cells: np.ndarray) -> np.ndarray:
        """Those that fit no shape well, or two alike, or only a shape that has hardly been seen."""
        matches = typeface.match(self._pictures[cells])
        best = matches.shapes[:, 0]
        misfits = matches.costs[:, 0] / usual_costs(typeface, matches)[best]
        is_close = _margins(typeface, matches) < 0.3
        return cells[(misfits > 2) | is_close | (typeface.counts[best] < 2 * _FEW)]

    def _from_labels(self) -> Typeface:
        """Without the labels that the shapes of the others contradict."""
        cells = self._labelled()
        labels = self._labels[cells]
        symbols, counts = np.unique(labels, return_counts=True)
        is_common = np.isin(labels, symbols[counts >= _FEW])
        if not is_common.any():
            return fit_typeface(self._pictures[cells], labels)
        common = fit_typeface(self._pictures[cells[is_common]], labels[is_common])
        matches = common.match(self._pictures[cells])
        read_as = np.array(list(common.symbols))[matches.shapes[:, 0]]
        agrees = np.array(list(map(look_alike, read_as, labels)))
        own = Matches(*(values[agrees] for values in matches))
        is_new = matches.costs[:, 0] > 1.8 * usual_costs(common, own)[matches.shapes[:, 0]]
        kept = agrees | (~is_common & is_new)
        return fit_typeface(self._pictures[cells[kept]], labels[kept])

    def _clearly_read(self, typeface: Typeface, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Cells to learn from, with their labels, so that the shapes take in the wear of the whole document."""
        matches = typeface.match(self._pictures[cells])
        best = matches.shapes[:, 0]
        read_as = np.array(list(typeface.symbols))[best]
        fits = matches.costs[:, 0] < 8 * usual_costs(typeface, matches)[best]
        fits &= ~self._is_small[cells] | np.isin(read_as, list(SMALL))
        is_letter = np.char.isalpha(read_as)
        word = self._word[cells]
        amid_digits = _in_word(word, np.char.isdigit(read_as)) > np.maximum(_in_word(word, is_letter), 1)
        engine_agrees = read_as == self._labels[cells]
        fits &= ~(amid_digits & is_letter & ~engine_agrees & (read_as != "E"))
        is_clear = fits & ((_margins(typeface, matches) > _CLEAR_MARGIN) | engine_agrees)
        chosen = []
        for shape in np.unique(best):
            impressions = np.flatnonzero(is_clear & (best == shape))
            chosen.append(self._some(impressions, _MOST_IMPRESSIONS))
        kept = np.concatenate(chosen)
        if not kept.size:
            return cells, read_as
        return cells[kept], read_as[kept]


def usual_costs(typeface: Typeface, matches: Matches) -> np.ndarray:
    """A rare shape fits its few impressions too well, so it takes the cost of the common ones."""
    best = matches.shapes[:, 0]
    costs = matches.costs[:, 0]
    is_common = typeface.counts >= 4 * _FEW
    common_costs = costs[is_common[best]]
    overall = np.median(common_costs if common_costs.size else costs)
    medians = []
    for shape in range(len(typeface.symbols)):
        own_costs = costs[best == shape]
        medians.append(np.median(own_costs) if own_costs.size else overall)
    return np.where(is_common, np.clip(medians, 0.4 * overall, 2 * overall), 1.5 * overall)


def _in_word(word: np.ndarray, holds: np.ndarray) -> np.ndarray:
    """For each cell, how many in its word are marked, itself included."""
    return np.bincount(word, holds)[word]


def _margins(typeface: Typeface, matches: Matches) -> np.ndarray:
    """How much dearer than the best the next shape is, among those that are not meant to look like it."""
    alike = np.array([[look_alike(first, second) for second in typeface.symbols] for first in typeface.symbols])
    rivals = np.where(alike[matches.shapes[:, :1], matches.shapes], np.inf, matches.costs)
    return rivals.min(axis=1) / matches.costs[:, 0] - 1


def _groups(windows: np.ndarray, count: int) -> np.ndarray:
    if len(windows) <= count:
        return np.arange(len(windows))
    with warnings.catch_warnings():
        for category in (ConvergenceWarning, RuntimeWarning):  # both come of cells that are all alike
            warnings.simplefilter("ignore", category)
        reduced = PCA(min(30, len(windows) - 1), random_state=0).fit_transform(windows)
        return KMeans(count, n_init=1, max_iter=15, random_state=0).fit_predict(reduced)


def _may_be_speck(pictures: np.ndarray, small: np.ndarray, word: np.ndarray) -> np.ndarray:
    """A small mark that is no part of a word, nor as wide as a dash; or one of a rule, which may be cut off its pitch."""
    has_next = np.append(word[1:] == word[:-1], False)
    before_large = has_next & np.roll(~small, -1)
    after_large = np.roll(has_next & ~small, 1)
    in_a_row = _in_word(word, small) >= 4 + 3 * _in_word(word, ~small)
    is_wide = (inner(pictures).max(axis=1) > 128).mean(axis=1) > 0.5
    ends_long_word = (after_large | before_large) & (_in_word(word, ~small) >= 2)
    return small & (in_a_row | ~((before_large & after_large) | is_wide | ends_long_word))


def _labels(chances: np.ndarray, small: np.ndarray, is_tall: np.ndarray) -> list[str]:
    """In a word that is mostly a number, a letter is more likely a worn digit, and is left unlabelled."""
    symbols = np.array(list(ALPHABET))[chances.argmax(axis=1)]
    sureness = chances.max(axis=1)
    for capital in SAME_IN_BOTH_CASES:  # the engine judges case by the word, and the height knows better
        is_either = np.char.upper(symbols) == capital
        both_cases = [ALPHABET.index(capital), ALPHABET.index(capital.lower())]
        symbols[is_either] = np.where(is_tall[is_either], capital, capital.lower())
        sureness[is_either] = chances[is_either][:, both_cases].sum(axis=1)
    is_sure = (sureness > _SURE_LABEL) & (~small | np.isin(symbols, list(SMALL)))
    if len(symbols) > 2 and np.char.isdigit(symbols[is_sure]).sum() > 0.5 * len(symbols):
        is_sure &= np.isin(symbols, [*NUMERIC, ","]) | (sureness > 0.99)
    return np.where(is_sure, symbols, "").tolist()
