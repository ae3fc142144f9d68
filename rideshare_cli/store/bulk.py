"""Moves many rows at once."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from sqlalchemy import Column, Connection, Row, Table, select

_CHUNK = 5000

encode = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode


def insert(connection: Connection, table: Table, rows: Iterable[Sequence[object]]) -> None:
    """Each row has a value for every column, in the table's order."""
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    cursor: Any = connection.connection.cursor()
    if connection.dialect.name == "postgresql":
        with cursor.copy(f'COPY "{table.name}" ({names}) FROM STDIN') as copy:
            for row in rows:
                copy.write_row(row)
    else:
        marks = ", ".join("?" * len(table.columns))
        cursor.executemany(f'INSERT INTO "{table.name}" ({names}) VALUES ({marks})', rows)
    cursor.close()


def select_in(
    connection: Connection, column: Column[Any], values: Iterable[object], *conditions: Any
) -> Iterator[Row[Any]]:
    """The rows whose column holds one of the values, however many values there are."""
    remaining = iter(values)
    while chunk := list(islice(remaining, _CHUNK)):
        yield from connection.execute(select(column.table).where(column.in_(chunk), *conditions))
