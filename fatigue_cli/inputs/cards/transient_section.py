"""The `transient` section of a card: the yield strength increment's coefficients and fitted ranges."""

from fatigue_cli.inputs.cards.keys import Section, Text

TRANSIENT = Section({"source": Text()})
