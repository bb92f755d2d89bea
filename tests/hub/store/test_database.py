import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import DBAPIError

from hub.store import tables
from hub.store.database import open_database
from hub.store.log import Log
from tests.support.fire import Fire
from tests.support.people import ANA, E1, STRANGER
from wire.refusal import Refusal


@pytest.mark.parametrize(
    ("schema", "model"), [("log", tables.LOG), ("department", tables.DEPARTMENT)]
)
def test_the_migrations_build_the_tables_that_the_code_uses(tmp_path, schema, model):
    with open_database(schema, tmp_path).connect() as connection:
        context = MigrationContext.configure(
            connection, opts={"version_table": f"{schema}_version"}
        )
        assert compare_metadata(context, model) == []
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2
    assert (tmp_path / f"{schema}.db").stat().st_mode & 0o777 == 0o600


def test_lines_come_back_as_they_went_in_and_cannot_be_changed(tmp_path):
    fire = Fire(work_minutes={30: 0.5}).tap(0, "in", ANA, E1, STRANGER).until(2000)
    database = open_database("log", tmp_path)
    log = Log(database)
    log.commit(fire.lines, {})
    log.commit(fire.lines, {})
    for change in ("DELETE FROM lines", "UPDATE lines SET fact = ''"):
        with pytest.raises(DBAPIError, match="append-only"), database.begin() as connection:
            connection.exec_driver_sql(change)
    assert log.history() == fire.lines


def test_a_damaged_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "log.db").write_bytes(b"not a database" * 100)
    with pytest.raises(Refusal, match=r"log\.db: file is not a database"):
        open_database("log", tmp_path)
    assert (tmp_path / "log.db").read_bytes() == b"not a database" * 100


def test_a_database_from_a_newer_version_is_refused(tmp_path):
    with open_database("log", tmp_path).begin() as connection:
        connection.exec_driver_sql("UPDATE log_version SET version_num = '999'")
    with pytest.raises(Refusal, match="newer AllOut"):
        open_database("log", tmp_path)
