"""The options that every job with cars has."""

import click

from . import options


def number(name: str, default: float, unit: str, meaning: str) -> options.Decorator:
    return click.option(name, type=click.FloatRange(0), default=default, metavar=unit, help=meaning)


def choice(name: str, *values: str, meaning: str) -> options.Decorator:
    return click.option(
        name, type=click.Choice(values, case_sensitive=False), default=values[0], help=meaning
    )


travel_and_costs = options.together(
    options.db,
    options.roads,
    options.matrix,
    click.option("--straight-lines", is_flag=True, help="Leave the store's streets unused."),
    number("--speed", 60, "KM/H", "In straight lines, where there is no map."),
    number("--time-cost", 6, "AMOUNT", "Of an hour's travel."),
    number("--delay-cost", 3, "AMOUNT", "Of leaving an hour from the preferred time."),
    number("--missed-cost", 12, "AMOUNT", "Of missing an hour of an appointment."),
    number("--fuel-cost", 0.15, "AMOUNT", "Of a kilometre."),
    number("--driving-cost", 3, "AMOUNT", "Of an hour at the wheel, on top of the time."),
    number("--co2", 170, "GRAMS", "For a kilometre."),
    options.seed,
)
limits = options.together(
    click.option(
        "--max-detour",
        metavar="25%|10min|none",
        help="Over a driver's own drive.  [default: 10min]",
    ),
    click.option(
        "--max-ride",
        default="10min",
        metavar="25%|10min|45|none",
        help="Over a rider's direct drive. A bare number is minutes in all.",
    ),
    number("--max-walk", 500, "METRES", "To the car, and again from it."),
    click.option(
        "--walk-share", default="50%", metavar="SHARE", help="The most of a trip that is walked."
    ),
    number("--boarding", 0, "MINUTES", "At each pick-up and drop-off."),
    click.option(
        "--seats",
        type=click.IntRange(0),
        metavar="N",
        help="Of a row that gives none.  [default: 3, or 0 where only seats say who drives]",
    ),
)
rate = click.option(
    "--rate",
    type=click.FloatRange(0),
    metavar="AMOUNT",
    help="A kilometre's cost, for --payments share.  [default: --fuel-cost]",
)
map_rules = choice(
    "--map-rules",
    "safe",
    "first",
    meaning="With first, cars on --roads stop almost anywhere and walks are straight.",
)
policy = options.together(
    choice("--policy", "myopic", "anticipate", meaning="anticipate also samples the forecast."),
    choice("--objective", "value", "people", meaning="Save them the most, or match the most."),
    click.option(
        "--forecast",
        type=options.INPUT,
        multiple=True,
        metavar="FILE",
        help="People with a probability column, or a past day's table. Give it once for each.",
    ),
    click.option(
        "--scenarios",
        type=click.IntRange(1),
        default=30,
        metavar="N",
        help="Futures sampled a step.",
    ),
    number("--horizon", 120, "MINUTES", "How far past the known requests a future runs."),
    number("--step", 5, "MINUTES", "Between decisions."),
    number("--notice", 30, "MINUTES", "Before its start, of a row with no announced time."),
    choice(
        "--promise",
        "early",
        "late",
        meaning="late waits until the car must move, and may match more.",
    ),
    click.option(
        "--max-slip",
        default="5min",
        metavar="5min|none",
        help="By which a promised pick-up may be put off. With none, it may move either way.",
    ),
    click.option(
        "--answer-by",
        default="5min",
        metavar="5min|none",
        help="Refuse this long before they must leave to go alone.",
    ),
    click.option(
        "--rider-delay",
        default="10%",
        metavar="10%|5min",
        help="The lateness that outweighs a match.",
    ),
    click.option("--driver-delay", default="30%", metavar="30%|5min", help="Likewise."),
    choice("--payments", "share", "vcg", "none", meaning="With share, each car pays for itself."),
    rate,
    click.option(
        "--jobs", type=click.IntRange(1), metavar="N", help="Futures at once.  [default: all cores]"
    ),
)
