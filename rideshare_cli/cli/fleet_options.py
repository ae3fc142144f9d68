"""The options that `fleet plan` and `fleet quote` share."""

import click

from . import options
from .car_options import number

#: They give the arguments `requests`, `vehicles` and `db`.
tables = options.together(
    click.argument("requests", type=options.INPUT),
    click.option(
        "--vehicles",
        type=options.INPUT,
        required=True,
        metavar="FILE",
        help="A table with each one's depot, seats and shift.",
    ),
    options.db,
)
settings = options.together(
    options.roads,
    options.matrix,
    click.option("--straight-lines", is_flag=True, help="Leave the store's streets unused."),
    number("--speed", 60, "KM/H", "In straight lines, where there is no map."),
    click.option(
        "--date", metavar="DATE", help="The day to plan.  [default: the one in the table]"
    ),
    number("--window", 20, "MINUTES", "The leeway of a booking that gives one time."),
    number("--boarding", 2, "MINUTES", "At each pick-up and drop-off."),
    number("--wheelchair-boarding", 5, "MINUTES", "The same, for each wheelchair."),
    click.option(
        "--max-ride",
        metavar="25%|10min|45|none",
        help="Over the direct drive. A bare number is minutes in all.  [default: 20min]",
    ),
    click.option(
        "--seats", type=click.IntRange(0), metavar="N", help="Of a vehicle that gives none."
    ),
    click.option(
        "--time-limit",
        type=click.FloatRange(0),
        metavar="SECONDS",
        help="Search for up to this long.  [default: by the number of requests, up to 60]",
    ),
    options.seed,
)
