"""DIR/policy.toml."""

from contextlib import suppress
from pathlib import Path

from hub.accountability.policy import Policy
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

# A crew inside must be heard from this often.
# contact_minutes = 10

# A member inside is missing after this many unanswered calls in a row.
# failed_contacts = 3

# A PAR is due this often, until the incident is under control.
# par_minutes = 20

# A unit with members inside has this long to answer a PAR.
# par_answer_minutes = 3

# Anyone still inside this long after an evacuation order is missing.
# evacuation_minutes = 3

# The elapsed time is announced this often.
# notice_minutes = 10

# The most direct reports that a supervisor should have.
# span_of_control = 7

# Rehab is due after this many 30-minute cylinders, one longer one, or this long inside.
# rehab_cylinders = 2
# rehab_inside_minutes = 40

# The rest that clears it.
# rest_minutes = 20

# For gauge readings: a full cylinder, and the low-air alarm and turn-back pressure as shares of it.
# full_psi = 4500
# full_bar = 300
# low_air_percent = 33
# turn_back_percent = 50

# Members' tags join the ring tapped before them, until this long passes without one (10 seconds).
# passport_minutes = 0.16667

# A change to a riding list lapses after this long, if no shift change comes first.
# shift_minutes = 1440

# An acknowledged emergency that still holds sounds again after this long.
# resound_minutes = 2

# Taps from this long before an incident was opened belong to it.
# lookback_minutes = 360

# true marks the board DRILL.
# drill = false

# Places with their own limit, such as {"Hazmat Group" = {travel_minutes = 2, decon_minutes = 5}}.
# zones = {}

# Such as {interior = "green", exterior = "yellow", temporary = "blue", ranks = {Captain = "red"}}.
# tag_colours = {}

# Your own words for par, mayday, rit, rehab, staging, transit and manpower, such as {rit = "FAST"}.
# words = {}
"""


def load_policy(folder: Path) -> Policy:
    """Read the file. If there is none, leave one that shows the defaults."""
    path = folder / "policy.toml"
    if not path.exists():
        with suppress(OSError):
            path.write_text(_TEMPLATE)
        return Policy()
    return read_toml(path, Policy)
