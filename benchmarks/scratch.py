"""An empty database that is gone afterwards."""

import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from tempfile import TemporaryDirectory

from fatiguedb.store.database import Database


@contextmanager
def empty_database(postgresql: str | None) -> Iterator[str]:
    """The URL of a new schema in that PostgreSQL database, or else of a SQLite file."""
    if postgresql is None:
        with TemporaryDirectory() as folder:
            yield f"sqlite:///{folder}/benchmark.db"
        return
    schema = f"benchmark_{uuid.uuid4().hex}"
    with closing(Database(postgresql)) as database, database.bare() as connection:
        connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
        try:
            url = database.url.update_query_dict({"options": f"-csearch_path={schema}"})
            yield url.render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP SCHEMA {schema} CASCADE")
