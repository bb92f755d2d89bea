"""Starts a program that dies with its parent, even if the parent gets kill -9.

Otherwise a broker outlives its hub and keeps the port. Linux only: elsewhere the program just
runs. The tie is to the *thread* that starts the child, so start it from the main one.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1


def tethered(*command: str) -> list[str]:
    """Wrap a command line. The program keeps the process id that Popen reports."""
    return [sys.executable, "-I", "-S", __file__, str(os.getpid()), *command]


if __name__ == "__main__":
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() == int(sys.argv[1]):  # else the parent died before the tie was made
        os.execv(sys.argv[2], sys.argv[2:])
