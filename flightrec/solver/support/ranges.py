"""Runs of consecutive numbers and overlaps of intervals, without Python loops."""

import numpy as np

GROUP = 2**32  # `group * GROUP + minute` sorts by group, then by minute


def expand(first: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every number of every range, and beside it the range that it is from."""
    counts = np.maximum(stop - first, 0)
    source = np.repeat(np.arange(len(counts)), counts)
    return source, np.arange(len(source)) + (first - (np.cumsum(counts) - counts))[source]


def overlaps(
    first: np.ndarray, stop: np.ndarray, other_first: np.ndarray, other_stop: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of one interval and one other interval that share a number."""
    order = np.argsort(other_first, kind="stable")
    reach = np.maximum.accumulate(other_stop[order])
    one, place = expand(np.searchsorted(reach, first, "right"), np.searchsorted(other_first[order], stop))
    other = order[place]
    shared = np.maximum(first[one], other_first[other]) < np.minimum(stop[one], other_stop[other])
    return one[shared], other[shared]


def starts(group: np.ndarray, groups: int) -> np.ndarray:
    """Where each group begins once the items are sorted by group, and lastly where they end."""
    first = np.zeros(groups + 1, np.int32)
    np.cumsum(np.bincount(group, minlength=groups), out=first[1:])
    return first


def distinct(values: np.ndarray) -> np.ndarray:
    """Like `np.unique`, whose hash table is several times slower on arrays of this size."""
    ordered = np.sort(values, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])
