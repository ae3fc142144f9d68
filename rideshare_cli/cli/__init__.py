"""The `rideshare` command. Each command parses, calls the public API and prints."""

import gc
import logging
import os
import signal
import sys
from typing import Any

import click

import rideshare_cli as api

from .carpool import carpool
from .compare import compare
from .completion import completion
from .demand import demand
from .demo import demo
from .event import event
from .experiment import experiment
from .export import export
from .fleet import fleet
from .fleet_prices import confirm, quote
from .game import game
from .handouts import handouts
from .import_ import import_
from .info import info
from .learn import learn
from .patrol import patrol
from .plan import plan
from .planners import planners
from .rehearse import rehearse
from .remove import remove
from .report import report
from .rota import rota
from .route import route
from .schema import schema
from .simulate import simulate
from .stops import stops
from .streams import guard_streams
from .terminal import StderrHandler, quiet_option, say_anyway, without_passwords
from .verify import verify


def _reported(error: api.RideshareError) -> int:
    say_anyway(without_passwords(f"Error: {error}"))
    return error.exit_status


#: How --help lists the commands.
_JOBS = {
    "Plan": ("event", "plan", "route", "carpool", "fleet", "patrol"),
    "Use a plan": ("handouts", "report", "verify", "simulate", "compare"),
    "Bring in data": ("import", "learn", "demand", "info", "stops", "remove", "export"),
    "Study": ("experiment", "game"),
    "Get started": ("demo", "planners", "schema", "completion"),
}


class _Group(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for job, names in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([
                    (name.ljust(width), self.commands[name].get_short_help_str(200))
                    for name in names
                ])  # fmt: skip

    def invoke(self, ctx: click.Context) -> Any:
        logger, handler = logging.getLogger(api.__name__), StderrHandler()
        logger.addHandler(handler)
        try:
            return super().invoke(ctx)
        except api.RideshareError as error:
            ctx.exit(_reported(error))
        except click.UsageError as error:
            said = error.format_message()
            if (safe := without_passwords(said)) != said:
                raise click.UsageError(safe, error.ctx) from None
            raise
        except KeyboardInterrupt:
            say_anyway("Interrupted.")
            ctx.exit(128 + signal.SIGINT)
        finally:
            logger.removeHandler(handler)


@click.group(
    cls=_Group,
    commands=[
        *(demo, import_, info, stops, remove, export, demand, plan, verify, report, experiment),
        *(route, carpool, planners, schema, completion, event, handouts, learn, fleet),
        *(simulate, compare, patrol, game),
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(api.__version__, "--version", prog_name="rideshare")
@click.option("--db", metavar="URL|PATH", help="The store; may also follow the command.")
def cli(db: str | None) -> None:
    """Plan shared journeys, on public transport and in cars.

    \b
    Example:
      rideshare import timetables.zip naptan.zip
      rideshare event guests.csv --to "LS1 4DY" --date 2025-06-14 --arrive-by 13:00
      rideshare plan trips.csv --date 2025-01-16 --group-size 4
    """


def _allow_quiet(command: click.Command) -> None:
    command.params.append(quiet_option())
    for inner in getattr(command, "commands", {}).values():
        _allow_quiet(inner)


for _command in (rota, rehearse):
    carpool.add_command(_command)
for _command in (quote, confirm):
    fleet.add_command(_command)
_allow_quiet(cli)


def main() -> None:
    # Leaving by an exception rolls back the store and stops the planners.
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    guard_streams()
    # Our matrices are small, and the library's idle threads would spin on cores that groups need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Plans are millions of small objects with no cycles, which the collector would keep walking.
    gc.set_threshold(200_000)
    try:
        cli(prog_name="rideshare")
    except api.RideshareError as error:  # --help and --version print before any command runs
        sys.exit(_reported(error))
    except BrokenPipeError:  # click deals with it everywhere but in completion
        sys.exit(1)
    except SystemExit as leaving:
        interrupted = isinstance(leaving.code, int) and leaving.code > 128
        if interrupted and "highspy" in sys.modules:  # a solver still at work would abort Python
            os._exit(int(leaving.code or 0))
        raise
    finally:
        gc.freeze()
