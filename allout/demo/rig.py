"""A scratch department, and its hub and stations as child processes on loopback."""

import http.client
import json
import socket
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from allout.demo import fire
from allout.emulated.pn532 import EmulatedPn532
from hub.link.enrolment import station_toml
from hub.roles import Role
from hub.roster import records, sheet
from hub.store.department import Department, digest
from hub.tether import tethered
from wire.address import Address
from wire.refusal import Refusal

LOOPBACK = "127.0.0.1"


def _free_addresses() -> tuple[Address, Address]:
    with socket.create_server((LOOPBACK, 0)) as one, socket.create_server((LOOPBACK, 0)) as other:
        return Address(*one.getsockname()), Address(*other.getsockname())


class Rig:
    def __init__(self, folder: Path) -> None:
        self.http, self._mqtt = _free_addresses()
        self.hub_data = folder / "hub"
        self.hub_data.mkdir()
        self._folder = folder
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._department = Department(self.hub_data)
        self._own_token = self._department.new_token(Role.COMMAND, "the demo")
        self.visitor_token = self._department.new_token(Role.COMMAND, "Visitor")

        self._write("hub/policy.toml", fire.POLICY)
        members = sheet.read_members(self._write("roster.csv", fire.ROSTER))
        records.import_members(self._department, members)
        apparatus = sheet.read_apparatus(self._write("apparatus.csv", fire.APPARATUS))
        records.import_apparatus(self._department, apparatus)

    def start(self, chips: Mapping[tuple[str, str], EmulatedPn532], pads_url: str) -> None:
        for name, pads in fire.STATIONS.items():
            config = self._write(f"{name}.toml", station_toml(self._department, name, self._mqtt))
            readers = [f"--reader={pad}=pn532:{chips[name, pad].link}" for pad in pads]
            data = self._folder / name
            flags = f"--config={config}", f"--data={data}", "--no-gpio"
            self._run(name, "station", "run", *flags, *readers)
        addresses = f"--http={self.http}", f"--mqtt={self._mqtt}", f"--demo-pads={pads_url}"
        self._run("hub", "hub", "serve", f"--data={self.hub_data}", *addresses)

    def close(self) -> None:
        for child in self._children.values():
            child.terminate()
        for child in self._children.values():
            try:
                child.wait(timeout=10)
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()
        self._department.close()

    def check(self) -> None:
        """Refuse to go on without the hub. A station that dies shows on the board, as it should."""
        if self._children["hub"].poll() is not None:
            raise Refusal(f"The demo's hub stopped:\n{self.log('hub')}")

    def log(self, name: str) -> str:
        return (self._folder / f"{name}.log").read_text(errors="replace")[-2000:]

    def ready(self) -> bool:
        stations = json.loads(self._request("GET", "/api/board") or "{}").get("stations")
        return bool(stations) and all(station["online"] for station in stations)

    def visited(self) -> bool:
        officers = self._department.officers()
        del officers[digest(self._own_token)]
        return any(officer.used for officer in officers.values())

    def order(self, do: str, **fields: str) -> None:
        self._request("POST", "/api/commands", json.dumps({"do": do, **fields}))

    def _request(self, method: str, path: str, body: str | None = None) -> bytes | None:
        connection = http.client.HTTPConnection(self.http.host, self.http.port, timeout=2)
        try:
            connection.request(method, path, body, {"Authorization": f"Bearer {self._own_token}"})
            return connection.getresponse().read()
        except (OSError, http.client.HTTPException):
            return None
        finally:
            connection.close()

    def _write(self, name: str, text: str) -> Path:
        path = self._folder / name
        path.write_text(text, "utf-8")
        return path

    def _run(self, name: str, *arguments: str) -> None:
        with (self._folder / f"{name}.log").open("wb") as log:
            self._children[name] = subprocess.Popen(
                tethered(sys.executable, "-P", "-m", "allout", *arguments),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
