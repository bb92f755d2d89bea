"""Two hosts on a cable, in network namespaces of the test's own, which no packet can leave.

They live in a user namespace, so the test needs no privilege and leaves nothing behind.
"""

import os
import shutil
import subprocess

from hub.tether import tethered
from tests.support.site import eventually


def _program(name):
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/sbin")
    assert found, f"this test needs {name}, from iproute2 or util-linux"
    return found


class Host:
    def __init__(self, site, *unshare):
        self._site = site
        holder = site.run(*unshare, "sh", "-c", "echo made; exec cat")
        eventually(lambda: holder.output)
        assert holder.output == "made\n", f"this test needs user namespaces: {holder.output}"
        self.pid = holder.process.pid
        self.enter = (
            _program("nsenter"),
            f"--target={self.pid}",
            "-U",
            "-n",
            "--preserve-credentials",
        )
        self.ip("link set lo up")

    def ip(self, *commands):
        batch = "".join(f"{command}\n" for command in commands)
        subprocess.run(
            [*self.enter, _program("ip"), "-batch", "-"], input=batch, text=True, check=True
        )

    def run(self, *command):
        # Tethered again inside, since entering a user namespace can cut the tie.
        return self._site.run(*self.enter, *tethered(*map(str, command)))


def two_hosts(site):
    """Each has a `lan0`, which is up and has no address."""
    near = Host(site, _program("unshare"), "--map-root-user", "--net")
    far = Host(site, *near.enter, _program("unshare"), "--net")
    near.ip(f"link add name lan0 type veth peer name lan0 netns {far.pid}", "link set lan0 up")
    far.ip("link set lan0 up")
    return near, far
