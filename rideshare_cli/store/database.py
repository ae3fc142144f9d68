"""Opens the store in one transaction, migrating it first if it is old."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, create_engine, inspect, select, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.pool import NullPool

from ..errors import InputError, StoreError
from ..resources import data_folder
from . import bulk, schema
from .address import Address

_LOCK_WAIT_S = 600
_WRITER_LOCK = 0x72696465  # any number that all writers agree on


@contextmanager
def reading(address: Address) -> Iterator[Connection]:
    """A view of the store that no import can change half way."""
    if address.path is None or address.path.exists():
        with _transaction(address, write=False) as connection:
            if (version := _version(connection)) == schema.VERSION:
                yield connection
                return
        if version is not None:
            with writing(address) as connection:
                yield connection
            return
    raise InputError(
        f"Nothing has been imported into {address}. Run `rideshare import PATH` first, or name "
        "another store with --db. `rideshare demo` needs no data."
    )


@contextmanager
def writing(address: Address) -> Iterator[Connection]:
    """Everything done here is kept, or nothing is. Writers take turns."""
    if address.path and not address.path.absolute().parent.is_dir():
        raise InputError(
            f"The folder {address.path.parent} does not exist. Create it, or change --db."
        )
    with _transaction(address, write=True) as connection:
        if (version := _version(connection)) != schema.VERSION:
            _migrate(connection, address, version)
        yield connection


def copy_store(source: Address, target: Address) -> None:
    """Into a new store, of either kind."""
    with reading(source) as old, writing(target) as new:
        for table in schema.metadata.sorted_tables:
            bulk.insert(new, table, map(tuple, old.execute(select(table))))


@contextmanager
def _transaction(address: Address, *, write: bool) -> Iterator[Connection]:
    if address.path:
        # The driver's own transactions would leave migrations outside them.
        arguments = {"timeout": _LOCK_WAIT_S, "isolation_level": None}
        begin = "BEGIN IMMEDIATE" if write else "BEGIN"
        driver_error: type[Exception] = sqlite3.Error
    else:
        import psycopg

        arguments = {} if "connect_timeout" in address.url.query else {"connect_timeout": 10}
        snapshot = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY"
        begin = f"SELECT pg_advisory_xact_lock({_WRITER_LOCK})" if write else snapshot
        driver_error = psycopg.Error
    engine = create_engine(address.url, connect_args=arguments, poolclass=NullPool)
    try:
        with engine.begin() as connection:
            connection.exec_driver_sql(begin)
            yield connection
    except (DBAPIError, driver_error) as error:
        raise _explained(address, error.orig if isinstance(error, DBAPIError) else error) from None
    finally:
        engine.dispose()


def _explained(address: Address, error: BaseException | None) -> StoreError:
    cause = address.without_password(str(error).strip().partition("\n")[0]).rstrip(".")
    fixes = {
        "not a database": "Name another file with --db.",
        "locked": "Another command is using it; try again when that has finished.",
        "malformed": "Delete the file, and import the sources again.",
        "postgis": "Install PostGIS on the server, and run CREATE EXTENSION postgis as its owner.",
        "connection": "Check that the server is running, and the address, user and password.",
    }
    fix = next((fix for sign, fix in fixes.items() if sign in cause.lower()), None)
    fix = fix or "Check its address, permissions and free space."
    return StoreError(f"The store {address} failed: {cause}. {fix} Nothing in it was changed.")


def _version(connection: Connection) -> str | None:
    if not inspect(connection).has_table(schema.VERSION_TABLE):
        return None
    version: str | None = connection.scalar(text(f"SELECT version_num FROM {schema.VERSION_TABLE}"))
    return version


def _migrate(connection: Connection, address: Address, version: str | None) -> None:
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection, "version_table": schema.VERSION_TABLE})
    config.set_main_option("script_location", str(data_folder("migrations")).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if version is not None and version not in known:
        raise StoreError(
            f"The store {address} was made by a newer rideshare (schema {version}; this one knows "
            f"up to {schema.VERSION}). Upgrade rideshare, or name another store with --db."
        )
    clashes = set(inspect(connection).get_table_names()) & set(schema.metadata.tables)
    if version is None and clashes:
        raise StoreError(
            f"{address} is not a rideshare store, and has its own table {min(clashes)!r}. "
            "Name a new file or an empty database with --db."
        )
    command.upgrade(config, "head")
