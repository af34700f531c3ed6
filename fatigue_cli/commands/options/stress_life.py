"""The options that turn a card into a part: mean-stress model, notch, factors and survival."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import click

from fatigue_cli.commands.options.base import Amount, Decorator, option, option_group
from fatigue_cli.core.mean_stress import MODELS
from fatigue_cli.core.messages import note, warning
from fatigue_cli.core.sn_curve import MinerRule
from fatigue_cli.core.stress_life import StressLife
from fatigue_cli.inputs.cards.card import Card
from fatigue_cli.inputs.cards.stress_models import chosen_model, relation, sn_curve, warn_if_lives_disagree
from fatigue_cli.inputs.units import FRACTION, LENGTH, PLAIN, POSITIVE, STRESS, Bounds


def mean_stress_option(*also: str, **settings: Any) -> Decorator:
    names = [*MODELS, *also]
    summary = settings.pop("help", "By default the card's, else goodman.")
    choice = click.Choice(names, case_sensitive=False)
    return option("--mean-stress", type=choice, metavar="MODEL", help=f"{', '.join(names)}. {summary}", **settings)


def life_option(summary: str, **settings: Any) -> Decorator:
    cycles = Amount(PLAIN, Bounds(above=0, at_most=1e30))
    return option("--life", "lives", type=cycles, metavar="CYCLES", multiple=True, help=summary, **settings)


@dataclass(frozen=True)
class Part:
    mean_stress: str | None
    kf: float
    residual_stress: float
    thickness: float | None
    partial_factor: float
    survival: float | None

    def stress_life(self, card: Card, has_means: bool = True, miner: MinerRule = "original") -> StressLife:
        """`has_means` is false where every cycle is fully reversed, so that no model needs to be named."""
        curve = sn_curve(card).with_miner_rule(miner)
        name = chosen_model(card, self.mean_stress, has_means or curve.ratio != -1 or self.residual_stress != 0)
        model, tested_means, levels = relation(card, name)
        warn_if_lives_disagree(card, curve, levels)
        if self.survival is not None and self.survival < 0.5:
            card.tell(warning("a survival below 50% gives more than the median life; 0.9 means that 90% survive"))
        if miner == "haibach" and curve.knee is None:
            card.tell(warning("the curve has no knee, so --miner haibach keeps its one slope; give --set sn.knee=N"))
        if curve.kf > 1 and has_means and name != "none":
            card.tell(note("the curve holds a notch (sn.kf), and takes the mean as nominal; --kf would multiply it"))
        if not card.has("tensile.Su"):
            card.tell(note("there is no Su, so no peak is checked for static failure; --su gives it"))
        return StressLife(
            curve,
            model,
            Su=card.get("tensile.Su"),
            Sy=card.get("tensile.Sy"),
            kf=self.kf,
            residual_stress=self.residual_stress,
            partial_factor=self.partial_factor,
            thickness=self.thickness,
            survival=self.survival,
            tested_means=tested_means,
            levels=levels,
        )


part_options = option_group(
    "part",
    lambda run, **values: Part(**values),
    mean_stress_option(),
    option("--kf", type=Amount(PLAIN, Bounds(at_least=1)), default=1, help="Notch factor, on amplitude and mean."),
    option("--residual-stress", type=Amount(STRESS), default=0, help="Added to the mean, after --kf."),
    option("--thickness", type=Amount(LENGTH, POSITIVE), help="For a curve with a thickness rule."),
    option("--partial-factor", type=Amount(PLAIN, POSITIVE), default=1, help="Safety factor on the stress range."),
    option(
        "--survival",
        type=Amount(FRACTION, Bounds(above=0, below=1, hint="write it as 0.9 or 90%")),
        metavar="P",
        help="The share of parts that must last, as 0.9 or 90%.",
    ),
)
