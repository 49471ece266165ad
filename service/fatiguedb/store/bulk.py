"""Many keys or rows in one statement, by the quickest way that each database has."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import orjson
import psycopg
import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement


def json_text(value: Any) -> str:
    """JSON for a JSON column; bytes are taken to be JSON already."""
    return (value if isinstance(value, bytes) else orjson.dumps(value, option=orjson.OPT_UTC_Z)).decode()


class _JsonList(sa.TypeDecorator[Collection[Any]]):
    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: Collection[Any] | None, dialect: sa.Dialect) -> str:
        return json_text(list(value or ()))


class _Among(FunctionElement[bool]):
    inherit_cache = True


@compiles(_Among)
def _among(element: _Among, compiler: Any, **options: Any) -> str:
    *columns, listed = (compiler.process(clause, **options) for clause in element.clauses)
    row, is_pair = f"({', '.join(columns)})", len(columns) > 1
    if compiler.dialect.name == "sqlite":
        # Without the casts, SQLite searches the index by the first column alone.
        pair = ", ".join(f"CAST(json_extract(value, '$[{index}]') AS TEXT)" for index in (0, 1))
        return f"{row} IN (SELECT {pair if is_pair else 'value'} FROM json_each({listed}))"
    if is_pair:
        return f"{row} IN (SELECT value ->> 0, value ->> 1 FROM json_array_elements({listed}::json))"
    kind = "bigint" if next(iter(element.clauses)).type.python_type is int else "text"
    return f"{row} = ANY (ARRAY (SELECT json_array_elements_text({listed}::json)::{kind}))"


def among(column: Any, keys: Collection[str]) -> Any:
    """``column IN keys`` as one parameter, so that there is no limit on their number."""
    return _Among(column, sa.literal(keys, _JsonList))


def among_listed(*columns: Any) -> Any:
    """A column, or a pair of texts, ``IN`` the parameter ``listed``: for a statement that is built once."""
    return _Among(*columns, sa.bindparam("listed", type_=_JsonList))


def _converter(column: sa.Column[Any], dialect: sa.Dialect) -> Callable[[Any], Any] | None:
    if isinstance(column.type, sa.JSON):
        return lambda value: None if value is None else json_text(value)
    if dialect.name == "sqlite" and isinstance(column.type, sa.Date | sa.DateTime | sa.TypeDecorator):
        process = column.type.dialect_impl(dialect).bind_processor(dialect)
        seen: dict[Any, Any] = {}
        return process and (lambda value: seen.get(value) or seen.setdefault(value, process(value)))
    return None


def insert_rows(
    connection: sa.Connection, table: sa.Table, names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Inserts ``rows``, whose values are in the order of ``names``, with COPY or one executemany."""
    prepared: list[Any] = list(rows)
    if not prepared:
        return
    converters = [_converter(table.c[name], connection.dialect) for name in names]
    if any(converters):
        columns = zip(converters, zip(*prepared, strict=True), strict=True)
        prepared = list(zip(*(map(convert, c) if convert else c for convert, c in columns), strict=True))
    quote = connection.dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(map(quote, names))})"
    if connection.dialect.name == "sqlite":
        statement = f"INSERT INTO {target} VALUES ({', '.join('?' * len(names))})"
        connection.exec_driver_sql(statement, list(map(tuple, prepared)))
        return
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in prepared:
                copy.write_row(row)
    except psycopg.Error as error:
        # COPY goes round SQLAlchemy, whose exceptions are the ones that callers expect.
        raise sa.exc.DBAPIError.instance(f"COPY {target}", None, error, psycopg.Error) from error
