"""The few instances in which a word that is usually slurred is said in full."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lexlearn.acoustics.phones import PhoneSet
from lexlearn.learn.pooled import PooledInstances
from lexlearn.learn.pronunciation import voted
from lexlearn.records import Candidate, Pronunciation

_CLEAR_GAIN = 8.0  # natural logs, on an instance that has the fuller form
_MIN_CAREFUL, _MIN_SHARE = 5, 0.06  # fewer may be strays from another word
_MIN_DROPPED = 2  # phones; one is often an error of hearing
_VOTERS = 12


def careful_instances(
    instances: Sequence[Candidate], usual: Pronunciation, phones: PhoneSet, alpha: float
) -> tuple[Pronunciation, list[Candidate]] | None:
    """The fuller form, and the instances that clearly have it.

    Only sounds from within the word count, since more at either end may be a neighbour's.
    """
    longer = [instance for instance in instances if len(instance.phones) > len(usual)]
    if len(longer) < (needed := max(_MIN_CAREFUL, _MIN_SHARE * len(instances))):
        return None
    voters = PooledInstances(sorted(longer, key=lambda i: -len(i.phones))[:_VOTERS], phones)
    tried = dict.fromkeys([*voted(voters, alpha), *(instance.phones for instance in longer)])
    if not (fuller := [form for form in tried if _is_fuller(form, usual)]):
        return None
    pooled = PooledInstances(longer, phones)
    margins = pooled.margins(pooled.pack([usual, *fuller]))
    gains = np.maximum(margins[1:] - margins[0] - _CLEAR_GAIN, 0)
    best = int(gains.sum(axis=1).argmax())
    careful = [longer[n] for n in np.flatnonzero(gains[best])]
    return (fuller[best], careful) if len(careful) >= needed else None


def _is_fuller(form: Pronunciation, usual: Pronunciation) -> bool:
    inner = iter(form[1:-1])
    return (
        len(form) >= len(usual) + _MIN_DROPPED
        and (form[0], form[-1]) == (usual[0], usual[-1])
        and all(phone in inner for phone in usual[1:-1])
        and usual not in (form[: len(usual)], form[-len(usual) :])
    )
