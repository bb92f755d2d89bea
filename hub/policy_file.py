"""DIR/policy.toml."""

import logging
from contextlib import suppress
from pathlib import Path

from hub.accountability.policy import RESERVED_KEYS, Policy
from wire.settings import read_toml

_TEMPLATE = """\
# Your department's times, in minutes; fractions are allowed. The defaults are shown.
# To change one, remove its "#", edit it, and restart the hub.

# Time inside before a member is overdue, by the cylinder's rated minutes.
# work_minutes = { 30 = 16, 45 = 24, 60 = 32 }

# The cylinder of a member who has none in the roster, and of an unknown tag.
# default_cylinder = 30

# The warning comes this long before the deadline.
# warn_minutes = 3

# Overdue becomes missing after this long.
# missing_after_minutes = 2

# Time inside with no one else of the crew.
# alone_minutes = 1

# Going back in within this time continues the same cylinder.
# same_cylinder_minutes = 3

# An acknowledged emergency that still holds sounds again after this long.
# resound_minutes = 2

# Taps from this long before an incident was opened belong to it.
# lookback_minutes = 360

# true marks the board DRILL.
# drill = false
"""

log = logging.getLogger(__name__)


def load_policy(folder: Path) -> Policy:
    """Read the file. If there is none, leave one that shows the defaults."""
    path = folder / "policy.toml"
    if not path.exists():
        with suppress(OSError):
            path.write_text(_TEMPLATE)
        return Policy()
    policy = read_toml(path, Policy)
    if idle := [key for key in RESERVED_KEYS if key in policy.model_fields_set]:
        log.warning("%s: this version raises no alert from %s", path, ", ".join(idle))
    return policy
