"""A record's key: a number that it keeps when its ID is corrected, when rows are deleted, and in every copy of it."""

import hashlib
import secrets
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from core.survey.variable import BLANK

Keys = NDArray[np.int64]

NO_KEY = 0
_BITS = 62  # which leaves room to add a row's number


def no_keys() -> Keys:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Register:
    """What a survey stores of keys. Read `Survey.record_keys`."""

    # Of the last rows. Those above them were imported, and their keys follow from their numbers.
    stored: Keys = field(default_factory=no_keys)
    deleted: Keys = field(default_factory=no_keys)
    # Two people keyed one ID, and a merge paired the two records: `twins[n]` is the same record as `twins_of[n]`.
    twins: Keys = field(default_factory=no_keys)
    twins_of: Keys = field(default_factory=no_keys)


def new_keys(count: int) -> Keys:
    return np.array([1 + secrets.randbits(_BITS) for _ in range(count)], np.int64)


def distinct_keys(wanted: Keys, taken: Keys) -> Keys:
    """These, with a new one in place of each that is taken or is NO_KEY."""
    keys, unfit = wanted.copy(), (wanted == NO_KEY) | np.isin(wanted, taken)
    keys[unfit] = new_keys(int(unfit.sum()))
    return keys


def key_from(text: str) -> int:
    digest = hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest()
    return 1 + (int.from_bytes(digest, "little") >> (64 - _BITS))


def imported_keys(survey_id: str, numbers: NDArray[np.integer]) -> Keys:
    """From the rows' numbers in their file. Blocks that stood side by side share numbers, so each is counted too."""
    blocks = np.cumsum(np.append(False, numbers[1:] <= numbers[:-1])[: len(numbers)], dtype=np.int64)
    return key_from(survey_id) + (blocks << 32) + numbers.astype(np.int64)


def places(wanted: Keys, among: Keys) -> NDArray[np.intp]:
    """Where each of these keys stands among the others, or BLANK."""
    found = np.flatnonzero(np.isin(among, wanted))
    if not len(found):
        return np.full(len(wanted), BLANK, np.intp)
    found = found[np.argsort(among[found])]
    nearest = found[np.minimum(np.searchsorted(among[found], wanted), len(found) - 1)]
    return np.where(among[nearest] == wanted, nearest, BLANK)
