"""Measures `fleet quote` and `fleet confirm`. docs/background/fleet-prices.md has the figures.

python benchmarks/fleet_prices.py [analytic] [orderings] [profit] [crowds] [new-york]
"""

import argparse
import csv
import logging
import math
import tempfile
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from dial_a_ride import Tables, new_york
from measuring import data_folder, machine, report
from scipy import stats

import rideshare_cli as api

_DEGREES_A_KM = 1 / 111.195  # at the equator, where a degree is as long each way
_DEMANDS = {"high": (3, 1), "medium": (1, 1), "low": (1, 3)}
_PAPERS = api.PriceSettings(willingness="beta:1,1,3", fuel_cost=0.4, driving_cost=0)
_FIXED = replace(_PAPERS, rate=1.5, samples=2)  # the mean of what people would pay
_ARMS = {
    "A fixed rate, carrying all who accept": replace(_FIXED, binding=True),
    "A fixed rate, declining at a loss": _FIXED,
    "The best rate, binding": replace(_PAPERS, binding=True),
    "The best rate, with no replanning": replace(_PAPERS, replan=False),
    "The best rate": _PAPERS,
    "The best rate, with deviations": replace(_PAPERS, mechanism="deviations"),
}


class Town(NamedTuple):
    """A square with its depot in the middle, one-seat vehicles, and an hour's requests."""

    side_km: float
    vehicles: int
    speed: float
    windows_min: tuple[int, int]

    def tables(self, folder: Path, requests: int, seed: int) -> Tables:
        """With one seed, a larger day has all of a smaller one's requests."""
        random, rows = np.random.default_rng(seed), []
        for number in range(requests):
            ends = random.uniform(-0.5, 0.5, (2, 2)) * self.side_km * _DEGREES_A_KM
            opens = 540 + random.integers(1, 61)
            closes = opens + random.integers(*self.windows_min, endpoint=True)
            places = (f"{lat:.6f},{lon:.6f}" for lat, lon in ends)
            rows.append(
                (f"r{number}", *places, *(f"{m // 60}:{m % 60:02}" for m in (opens, closes)))
            )
        header = ("id", "origin", "destination", "pickup_earliest", "pickup_latest")
        fleet = [(f"v{number}", "0.0,0.0", 1) for number in range(self.vehicles)]
        return Tables(
            _table(folder / "requests.csv", header, rows),
            _table(folder / "vehicles.csv", ("id", "depot", "seats"), fleet),
            api.FleetSettings(straight_lines=True, speed=self.speed, boarding=0),
        )


_NEGOTIATION = Town(side_km=4, vehicles=3, speed=20, windows_min=(5, 20))
_MARKET = Town(side_km=12, vehicles=5, speed=30, windows_min=(0, 10))


def analytic(folder: Path, days: int) -> None:
    """At no cost, and with room for all, profit is the rate times the share who accept it."""
    tables = _NEGOTIATION._replace(vehicles=10).tables(folder, 10, 0)
    best = {"high": 10 / 4 ** (1 / 3), "medium": 5, "low": 2.5}
    for demand, (a, b) in _DEMANDS.items():
        free = api.PriceSettings(willingness=f"beta:{a},{b},10", fuel_cost=0, driving_cost=0)
        rate = _quote(tables, free)["summary"]["rate"]
        wanted = round(best[demand], 2)
        report(
            f"Best rate at no cost, Beta({a},{b})", f"{rate:.2f}", f"{wanted:.2f}", rate == wanted
        )


def orderings(folder: Path, days: int) -> None:
    sizes, means = (2, 6, 10), []
    for demand, (a, b) in _DEMANDS.items():
        prices = api.PriceSettings(willingness=f"beta:{a},{b},10", fuel_cost=0.3, driving_cost=0)
        summaries = [
            [
                _quote(_NEGOTIATION.tables(folder, size, day), prices)["summary"]
                for day in range(days)
            ]
            for size in sizes
        ]
        means.append(
            [
                [np.mean([each[name] for each in own]) for own in summaries]
                for name in ("expected_profit", "rate")
            ]
        )
        profits, rates = means[-1]
        report(f"Profit, {demand} demand, N = {sizes}", _row(profits), "rises", _rises(profits))
        report(f"Rate, {demand} demand", _row(rates), "falls from 2 to 10", rates[-1] < rates[0])
    is_ordered = bool((np.diff(means, axis=0) < 0).all())
    report("Profit and rate, by demand", "as above", "both rise with it, at each N", is_ordered)


def profit(folder: Path, days: int) -> None:
    """Every arm meets the same passengers, whose limits the quotes never see."""
    sizes, limits = (5, 9, 13), (stats.beta(1, 1, scale=3), stats.beta(3, 1, scale=30))
    earned = {arm: np.zeros((len(sizes), days)) for arm in _ARMS}
    for row, size in enumerate(sizes):
        for day in range(days):
            tables = _MARKET.tables(folder, size, day)
            for arm, prices in _ARMS.items():
                quotes = _quote(tables, replace(prices, samples=prices.samples or 16))
                earned[arm][row, day] = _simulated(folder, quotes, limits, 8, day)
    plain = next(iter(earned.values()))
    for arm, own in earned.items():
        gains = _row(100 * (own.mean(axis=1) / plain.mean(axis=1) - 1), 0)
        print(f"| {arm}, N = {sizes} | {_row(own.mean(axis=1), 1)} | {gains}% over the first |")
    for arm, base in (
        ("The best rate", "A fixed rate, carrying all who accept"),
        ("The best rate, binding", "A fixed rate, carrying all who accept"),
        ("The best rate", "A fixed rate, declining at a loss"),
    ):
        gain, error = _gain(earned[arm], earned[base])
        report(f"{arm}, over: {base}", f"{gain:.1%} ± {error:.1%}", "about a fifth", gain >= 0.18)
    gain, error = _gain(earned["The best rate, with deviations"], earned["The best rate"])
    print(f"| Deviations, over asked times | {gain:.1%} ± {error:.1%} |")


def crowds(folder: Path, days: int) -> None:
    """The second paper's third table, in which profit falls as requests are added."""
    sizes, town = (30, 60, 90), _MARKET._replace(vehicles=30)
    quotes = [_quote(town.tables(folder, size, 0), _PAPERS) for size in sizes]
    profits = [each["summary"]["expected_profit"] for each in quotes]
    report(f"Profit, 30 vehicles, N = {sizes}", _row(profits, 0), "rises", _rises(profits))


def in_new_york(folder: Path, days: int) -> None:
    tables = new_york(data_folder(), folder, 200, 4)
    prices = api.PriceSettings(willingness="beta:1,1,5", fuel_cost=0.4, driving_cost=20)
    limits = stats.beta(1, 1, scale=5), stats.beta(3, 1, scale=30)
    _quote(_MARKET.tables(folder / "warm", 9, 0), prices)  # so that no figure counts compiling
    started = time.process_time()
    api.plan_fleet(tables.requests, tables.vehicles, settings=tables.settings)
    plan_s = time.process_time() - started
    for mechanism in ("clusters", "deviations"):
        own = replace(prices, mechanism=mechanism)
        started = time.process_time()
        summary = (quotes := _quote(tables, own))["summary"]
        quote_s = time.process_time() - started
        simulated = _simulated(folder, quotes, limits, 3, 0)
        print(
            f"| 200 requests, {mechanism} | rate {summary['rate']}, {summary['deviating']} moved | "
            f"expected {summary['expected_profit']:.0f}, simulated {simulated:.0f} | "
            f"{quote_s:.0f} s of CPU, {quote_s / plan_s:.1f} times `fleet plan`'s |",
            flush=True,
        )


def _quote(tables: Tables, prices: api.PriceSettings) -> Mapping[str, Any]:
    return api.quote_fleet(
        tables.requests, tables.vehicles, prices=prices, settings=tables.settings
    )


def _simulated(
    folder: Path, quotes: Mapping[str, Any], limits: tuple[Any, Any], runs: int, seed: int
) -> float:
    """The mean profit of confirmed plans, each of which must pass `verify`."""
    offers, profits = quotes["offers"], []
    shares = stats.qmc.LatinHypercube(2 * len(offers), seed=10**6 + seed).random(runs)
    for drawn in shares.reshape(runs, 2, -1):
        rates, minutes = (law.ppf(own) for law, own in zip(limits, drawn, strict=True))
        rows = [
            (offer["id"], "yes" if is_cheap and offer["deviation_s"] <= 60 * most_min else "no")
            for offer, rate, most_min in zip(offers, rates, minutes, strict=True)
            if offer["price"] is not None
            for is_cheap in [offer["price"] <= rate * offer["km"] * offer["passengers"]]
        ]
        plan = api.confirm_fleet(quotes, _table(folder / "replies.csv", ("id", "reply"), rows))
        if breaches := api.verify_plan(plan)["breaches"]:
            raise SystemExit(f"A confirmed plan fails: {breaches[0]}")
        profits.append(plan["summary"]["profit"])
    return float(np.mean(profits))


def _gain(own: Any, base: Any) -> tuple[float, float]:
    """With its standard error over the days."""
    own, base = own.sum(axis=0), base.sum(axis=0)
    ratio = own.sum() / base.sum()
    return ratio - 1, np.std(own - ratio * base, ddof=1) / base.mean() / math.sqrt(len(own))


def _rises(values: Iterable[float]) -> bool:
    return all(one < other for one, other in pairwise(values))


def _row(values: Iterable[float], decimals: int = 2) -> str:
    return ", ".join(f"{value:.{decimals}f}" for value in values)


def _table(path: Path, header: Iterable[str], rows: Iterable[Iterable[object]]) -> Path:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def main() -> None:
    parts = {
        "analytic": analytic,
        "orderings": orderings,
        "profit": profit,
        "crowds": crowds,
        "new-york": in_new_york,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    parser.add_argument("--days", type=int, default=20, help="random days for each figure")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    logging.disable(logging.WARNING)
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        for name in given.parts or parts:
            parts[name](Path(folder), given.days)


if __name__ == "__main__":
    main()
