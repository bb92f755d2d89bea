"""The embedded broker: nats-server's MQTT listener, as a supervised child process."""

import json
import logging
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import tempfile
import time
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from hub.network import from_here, listen
from hub.tether import tethered
from wire import topics
from wire.address import Address, Login
from wire.messages import MAX_BYTES
from wire.refusal import Refusal

_RESTART_AFTER_S = 1
_HUNG_S = 10
_RAM = Path("/dev/shm")

log = logging.getLogger(__name__)


def _find_program() -> str:
    # A virtual environment's scripts are not on PATH unless it has been activated.
    beside = (sysconfig.get_path("scripts"), str(Path(sys.argv[0]).parent))
    for folder in (*beside, None):
        if program := shutil.which("nats-server", path=folder):
            return program
    raise Refusal(
        "The embedded broker, nats-server, is not installed; there is none for 32-bit ARM. "
        "Install Mosquitto and use --broker mqtt://HOST:PORT."
    )


def _subject(topic: str) -> str:
    return topic.replace("/", ".").replace("+", "*")


class EmbeddedBroker:
    """Start and tend it from the main thread: see hub.tether."""

    def __init__(self, address: Address, folder: Path) -> None:
        self.login = Login(from_here(address), topics.HUB_USER, secrets.token_hex(16))
        self._program = _find_program()
        self._address = address
        self._log = folder / "broker.log"
        # On a full disk the broker passes nothing, so its files live in memory where they can.
        self._scratch = _RAM if os.access(_RAM, os.W_OK) else Path(tempfile.gettempdir())
        self._prefix = f"allout-broker-{zlib.crc32(bytes(folder)):08x}-"
        self._run = Path()
        self._stations: Mapping[str, str] = {}
        self._loaded: Mapping[str, str] = {}
        self._child: subprocess.Popen[bytes] | None = None
        self._started = 0.0
        listen(address, "--mqtt").close()

    def allow(self, stations: Mapping[str, str]) -> None:
        """Set each station's password. The next `tend` has the broker read them."""
        self._stations = stations

    def tend(self, silent_s: float) -> None:
        """Start the broker if it is not running, or has passed no message for too long."""
        age = time.monotonic() - self._started
        try:
            if self._child is None:
                self._start()
            elif self._child.poll() is not None:
                if age >= _RESTART_AFTER_S:
                    log.error("the broker stopped; restarting it. Its log is %s", self._log)
                    self._start()
            elif min(age, silent_s) >= _HUNG_S:
                log.error("the broker has hung; restarting it")
                self._start()
            elif self._loaded != self._stations and silent_s < age:
                # Only once it has passed a message: SIGHUP would kill one that is still starting.
                self._write_config()
                self._child.send_signal(signal.SIGHUP)
        except OSError as error:
            log.error("cannot run the broker in %s: %s", self._scratch, error)
            time.sleep(_RESTART_AFTER_S)

    def wait_until_listening(self) -> None:
        """So that an ordinary start logs no failed connection. A slow one is left to `tend`."""
        address = self.login.address
        for _ in range(100):
            with suppress(OSError), socket.create_connection((address.host, address.port), 0.1):
                return
            time.sleep(0.02)

    def stop(self) -> None:
        """Its store is disposable, as stations keep their own taps. A damaged one can leave a
        subscription silent, so none is ever reused, not even that of a hub that was killed."""
        if self._child:
            self._child.kill()
            self._child.wait()
        for files in self._scratch.glob(f"{self._prefix}*"):
            shutil.rmtree(files, ignore_errors=True)

    def _start(self) -> None:
        self.stop()
        self._started = time.monotonic()
        self._run = Path(tempfile.mkdtemp(prefix=self._prefix, dir=self._scratch))
        self._write_config()
        # In a session of its own, so that Ctrl-C reaches only the hub, which then stops it.
        self._child = subprocess.Popen(
            tethered(self._program, "--config", str(self._run / "nats.conf")),
            stdin=subprocess.DEVNULL,
            start_new_session=True,
        )

    def _write_config(self) -> None:
        stations = self._stations
        users: list[dict[str, object]] = [
            {"user": self.login.username, "password": self.login.password}
        ]
        for name, password in stations.items():
            permissions = {
                "publish": {"allow": [_subject(topics.up(name, "+"))]},
                "subscribe": {"allow": [_subject(topics.down(name, "+"))]},
            }
            users.append(
                {
                    "user": topics.level(name),
                    "password": password,
                    "permissions": permissions,
                    "allowed_connection_types": ["MQTT"],
                }
            )
        config = {
            "server_name": "allout",
            "listen": "127.0.0.1:-1",
            "max_payload": 2 * MAX_BYTES,
            "log_file": str(self._log),
            "logfile_size_limit": 1_000_000,
            "logfile_max_num": 2,
            "jetstream": {"store_dir": str(self._run)},
            "mqtt": {"listen": str(self._address), "ack_wait": "2s", "max_ack_pending": 100},
            "authorization": {"users": users},
        }
        file = self._run / "nats.conf"
        file.touch(mode=0o600)
        file.write_text(json.dumps(config, indent=2, ensure_ascii=False), "utf-8")
        self._loaded = stations
