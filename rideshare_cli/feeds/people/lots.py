"""Reads park-and-ride lots."""

from ...errors import InputError
from ...model.people.cars import Lot, Point
from ..files.files import File
from ..study.zones import read_zones


def read_lots(file: File) -> list[Lot]:
    lots: dict[str, Lot] = {}
    for number, zone in enumerate(read_zones(file), start=1):
        labels = {column.casefold(): label for column, label in zone.labels.items()}
        name = next(filter(None, map(labels.get, ("name", "id", "lot"))), f"Lot {number}")
        lon, lat = zone.centre or zone.polygons[0][0].mean(axis=0).round(7).tolist()
        if name in lots:
            raise InputError(f"{file.path} has two lots called {name!r}. Give each its own name.")
        lots[name] = Lot(name, Point(lat, lon))
    return list(lots.values())
