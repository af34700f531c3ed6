"""Why a fit is not sound: a few words for its row, and a sentence for a warning."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from fatigue_cli.core.messages import Remark


class Doubt(NamedTuple):
    label: str
    text: str


NOT_CONVERGED = Doubt("not converged", "the fit did not converge, so do not rely on its constants; try a simpler model")


def at_bound(name: str, meaning: str) -> Doubt:
    return Doubt(f"{name} at bound", f"{name} ran to its bound: {meaning}")


def not_determined(name: str, meaning: str) -> Doubt:
    return Doubt(f"{name} not determined", f"{name} is not determined: {meaning}")


def verdict(doubts: Iterable[Doubt]) -> str:
    """The `fit` column."""
    return "; ".join(dict.fromkeys(doubt.label for doubt in doubts)) or "ok"


def labelled(said: Iterable[tuple[str, Remark]]) -> list[Remark]:
    """Each remark once, after the labels of the fits that it is about. An empty label stands for them all."""
    labels: dict[Remark, dict[str, None]] = {}
    for label, remark in said:
        labels.setdefault(remark, {})[label] = None
    return [
        remark if "" in about else remark._replace(text=f"{', '.join(about)}: {remark.text}")
        for remark, about in labels.items()
    ]
