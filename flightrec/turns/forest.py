"""Evaluates a LightGBM model from its text, with NumPy alone.

That spares a solve LightGBM's import and its OpenMP runtime, and is several times faster. Each value of each feature
has, for each tree, a bit mask of the leaves that it leaves possible. ANDing a row's masks leaves one bit a tree.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MOST_LEAVES = 32
_CHUNK = 256  # rows whose masks stay in the processor's cache
_EVERY_LEAF = (1 << MOST_LEAVES) - 1
# LightGBM's `decision_type` bits.
_CATEGORICAL = 1
_DEFAULT_LEFT = 2
_HAS_MISSING = 8


class _Split(NamedTuple):
    tree: int
    if_left: int  # the leaves that are still possible
    if_right: int
    kind: int
    threshold: float
    categories: int  # a bit for each one that goes left


class _Feature(NamedTuple):
    column: int
    thresholds: NDArray[np.float64] | None  # None for a categorical feature
    masks: NDArray[np.uint32]  # by bin and tree

    def bins(self, values: NDArray[np.float64]) -> NDArray[np.intp]:
        if self.thresholds is None:
            return values.astype(np.intp)
        return np.where(np.isnan(values), len(self.masks) - 1, np.searchsorted(self.thresholds, values))


class Forest:
    """`sizes` has each column's number of categories, or None for a number. Raises ValueError for a damaged text."""

    def __init__(self, text: str, sizes: Sequence[int | None]) -> None:
        listed, ending, _ = text.partition("end of trees")
        trees = [
            dict(line.split("=", 1) for line in block.splitlines() if "=" in line)
            for block in listed.split("\nTree=")[1:]
        ]
        if not trees or not ending:
            raise ValueError("the trees are missing or cut short")
        self._values = np.zeros((len(trees), MOST_LEAVES))
        self._leaves = np.zeros(len(trees), np.uint32)
        splits: list[list[_Split]] = [[] for _ in sizes]
        try:
            for index, tree in enumerate(trees):
                values = [float(value) for value in tree["leaf_value"].split()]
                self._values[index, : len(values)] = values
                self._leaves[index] = (1 << len(values)) - 1
                _add_splits(index, tree, splits)
            self._features = [
                _feature(column, found, sizes[column], len(trees)) for column, found in enumerate(splits) if found
            ]
        except (LookupError, OverflowError) as error:
            raise ValueError("a tree is malformed") from error

    def predict(self, matrix: NDArray[np.float64]) -> NDArray[np.float64]:
        predictions = np.empty(len(matrix))
        if not len(matrix):
            return predictions
        shared = self._leaves
        varying = []
        for feature in self._features:
            bins = feature.bins(matrix[:, feature.column])
            if bins.min() == bins.max():
                shared = shared & feature.masks[bins[0]]
            else:
                varying.append((feature.masks, bins))
        first_leaf = np.arange(len(self._leaves)) * MOST_LEAVES
        for start in range(0, len(matrix), _CHUNK):
            rows = slice(start, start + _CHUNK)
            possible = np.tile(shared, (len(predictions[rows]), 1))
            for masks, bins in varying:
                possible &= masks.take(bins[rows], axis=0)
            leaves = np.bitwise_count(possible - 1) + first_leaf
            predictions[rows] = self._values.take(leaves, mode="clip").sum(axis=1)
        return predictions


def _add_splits(index: int, tree: dict[str, str], splits: list[list[_Split]]) -> None:
    features, kinds, lefts, rights, bounds, words = (
        list(map(int, tree.get(key, "").split()))
        for key in ("split_feature", "decision_type", "left_child", "right_child", "cat_boundaries", "cat_threshold")
    )
    thresholds = list(map(float, tree["threshold"].split()))
    bitsets = np.array(words, "<u4").tobytes()
    below = [0] * len(features)
    for node in reversed(range(len(features))):  # children come after their parents; a leaf is a negative number
        left, right = (1 << ~child if child < 0 else below[child] for child in (lefts[node], rights[node]))
        below[node] = left | right
        categories = 0
        if kinds[node] & _CATEGORICAL:
            which = int(thresholds[node])
            categories = int.from_bytes(bitsets[4 * bounds[which] : 4 * bounds[which + 1]], "little")
        split = _Split(index, _EVERY_LEAF ^ right, _EVERY_LEAF ^ left, kinds[node], thresholds[node], categories)
        splits[features[node]].append(split)


def _feature(column: int, splits: list[_Split], size: int | None, trees: int) -> _Feature:
    tree, if_left, if_right, kind, threshold, categories = zip(*splits, strict=True)
    thresholds = None
    if size is None:
        own = np.array(threshold)
        kinds = np.array(kind)
        thresholds = np.unique(own)
        # A split that met no missing value in training treats one as zero.
        missing = np.where(kinds & _HAS_MISSING, (kinds & _DEFAULT_LEFT) > 0, own >= 0)
        goes_left = np.column_stack([np.append(thresholds, np.inf) <= own[:, None], missing])
    else:
        packed = b"".join(bits.to_bytes(size // 8 + 1, "little") for bits in categories)
        bytes_by_split = np.frombuffer(packed, np.uint8).reshape(len(splits), -1)
        goes_left = np.unpackbits(bytes_by_split, axis=1, count=size, bitorder="little")
    by_split = np.where(goes_left, np.array(if_left, np.uint32)[:, None], np.array(if_right, np.uint32)[:, None])
    having, first_split = np.unique(tree, return_index=True)
    masks = np.full((by_split.shape[1], trees), _EVERY_LEAF, np.uint32)
    masks[:, having] = np.bitwise_and.reduceat(by_split, first_split).T
    return _Feature(column, thresholds, masks)
