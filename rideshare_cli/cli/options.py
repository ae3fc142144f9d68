"""Options that several commands share."""

import click


def _own_or_the_groups(context: click.Context, _: click.Parameter, db: str | None) -> str | None:
    return db or context.find_root().params.get("db")


db = click.option(
    "--db",
    metavar="URL|PATH",
    callback=_own_or_the_groups,
    help="A SQLite file or a postgresql:// URL.  [default: $RIDESHARE_DB, else rideshare.db]",
)
text_or_json = click.option(
    "--format", "form", type=click.Choice(["text", "json"]), default="text", show_default=True
)
date = click.option(
    "--date", help="The service day.  [default: today, else the nearest covered Tuesday]"
)
