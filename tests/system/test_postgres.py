import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest

from tests.support.people import ANA, BEN
from tests.support.site import eventually, free_port


@pytest.fixture
def postgres():
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = Path(shutil.which("initdb") or installed[-1])
    user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL will not run as root
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        setup = [initdb, "-D", folder, "-U", "allout", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(setup, check=True, user=user, cwd=folder)
        serve = [initdb.with_name("postgres"), "-D", folder, "-h", "127.0.0.1", "-p", str(port)]
        with subprocess.Popen([*serve, "-k", ""], user=user, cwd=folder) as server:
            try:
                url = f"postgresql://allout@127.0.0.1:{port}/postgres"
                eventually(lambda: psycopg.pq.PGconn.ping(url.encode()) == psycopg.pq.Ping.OK)
                yield url
            finally:
                server.send_signal(signal.SIGQUIT)


def test_the_log_can_live_on_postgresql(postgres, site):
    site.load_roster()
    site.start_hub("--db", postgres)
    station = site.start_station("A", "in=stdin:")
    station.type(ANA)
    station.said("hub has tap 1")
    site.hub.kill()
    station.type(BEN)
    site.start_hub("--db", postgres)
    station.said("hub has tap 2")

    assert site.inside() == {"1", "2"}
    [incident] = site.get("incidents")
    assert len(site.get(f"incidents/{incident['id']}")["entries"]) == 2
    assert not (site.data / "log.db").exists()
    with psycopg.connect(postgres) as connection, pytest.raises(psycopg.Error, match="append-only"):
        connection.execute("DELETE FROM lines")
