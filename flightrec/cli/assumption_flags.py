"""The flags that set the longest delay, the ferries and the costs."""

from dataclasses import fields
from typing import Any

import typer
from typer.core import TyperCommand

from flightrec.cli.disruption_flags import split_values
from flightrec.cli.options import Cost, Ferries, MaxDelay


class BatchCommand(TyperCommand):
    """A `ScenarioCommand` would want three values for `--close`, which in a batch takes one."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """A cost's value is given the flag too, since Typer cannot repeat an option that takes two."""
        spread = list(args)
        for place, word in reversed(list(enumerate(args))):
            if word.partition("=")[0] == "--cost":
                value_place = place + (1 if "=" in word else 2)
                if value_place >= len(args) or any(w.startswith("--") for w in args[place + 1 : value_place + 1]):
                    raise typer.BadParameter("write --cost NAME VALUE", ctx, param_hint="--cost")
                spread.insert(value_place, "--cost")
        return super().parse_args(ctx, spread)


def assumption_overrides(*, max_delay: MaxDelay = None, ferries: Ferries = None, cost: Cost = None) -> dict[str, Any]:
    """Those that were given, under their names as settings. The costs lay over the scenario's others."""
    words = [word for values in cost or () for word in split_values(values)]
    costs = dict(map(_cost, words[::2], words[1::2]))
    given = {"max_delay": max_delay, "ferry_routes": ferries and ferries.value, "costs": costs or None}
    return {name: value for name, value in given.items() if value is not None}


def _cost(name: str, value: str) -> tuple[str, float]:
    """Checked here, so that a fault names the flag and not the file whose costs it lays over."""
    from flightrec.scenario.errors import Fault, InputError
    from flightrec.scenario.limits import LARGEST_COST
    from flightrec.scenario.parsing.values import BadValue, parse_number, suggest, within
    from flightrec.scenario.settings import Costs

    names = [cost.name for cost in fields(Costs)]
    known = name.lower().replace("-", "_")
    if known not in names:
        fix = "Use --max-delay" if known == "max_delay" else suggest(known, names) or f"Use one of {', '.join(names)}"
        raise InputError(Fault("is not a cost", "--cost", value=name, fix=fix))
    try:
        return known, within(parse_number(value.strip()), 0, LARGEST_COST)
    except BadValue as error:
        fix = error.fix or f"Write it like --cost {known} {getattr(Costs(), known) or 100}"
        raise InputError(Fault(error.problem, f"--cost {known}", value=value, fix=fix)) from None
