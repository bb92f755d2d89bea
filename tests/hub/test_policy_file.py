import re

import pytest

from hub.accountability.policy import Policy
from hub.policy_file import load_policy
from wire.refusal import Refusal


def load(folder, text):
    (folder / "policy.toml").write_text(text)
    return load_policy(folder)


def test_the_first_start_leaves_a_file_that_shows_every_default(tmp_path):
    load_policy(tmp_path)
    shown = re.findall(r"^# (\w+ = .*)$", (tmp_path / "policy.toml").read_text(), re.MULTILINE)
    assert {line.split()[0] for line in shown} == set(Policy.model_fields)
    assert load(tmp_path, "\n".join(shown)) == Policy()


def test_a_key_or_cylinder_that_is_left_out_keeps_its_default(tmp_path):
    policy = load(tmp_path, "\ufeffwork_minutes = {30 = 0.5}")
    assert (policy.work_ms(30), policy.work_ms(45), policy.warn_minutes) == (30_000, 1_440_000, 3)


def test_a_colour_may_be_in_any_case(tmp_path):
    assert load(tmp_path, "tag_colours.interior = 'Green'").tag_colours.interior == "green"


def test_the_examples_in_that_file_work(tmp_path):
    load_policy(tmp_path)
    text = (tmp_path / "policy.toml").read_text()
    examples = re.findall(r"[Ss]uch as (\{.*\})\.\n# (\w+) =", text)
    policy = load(tmp_path, "\n".join(f"{key} = {value}" for value, key in examples))
    assert policy.zones["Hazmat Group"].margin_ms == 420_000
    assert (policy.words.rit, policy.words.par) == ("FAST", "PAR")
    holders = [("CAPTAIN", True, False), (None, True, False), (None, None, False), ("x", 0, True)]
    assert [policy.tag_colours.of(*holder) for holder in holders] == ["red", "green", None, "blue"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("warn_minuets = 3", r"warn_minuets: not a known key; use warn_minutes \(0 to 120\)"),
        ("[words]\nritt = 'FAST'", "ritt: not a known key; use rit "),
        ("par_minutes = -5", "par_minutes: -5 is outside .* 0.001 to 1440"),
        ("failed_contacts = 2.5", "failed_contacts: must be a whole number .* 1 to 10"),
        ("low_air_percent = 45\nturn_back_percent = 40", "turn_back_percent: .* 45 to 90"),
        ("zones = {Lab = {minutes = 5, decon_minutes = 5}}", r"zones\.Lab: travel and decon"),
        ("tag_colours = {interior = 'gren'}", r"tag_colours\.interior: .*'green'"),
        ("missing_after_minutes = inf", "missing_after_minutes: inf is outside .* 0 to 120"),
        ("alone_minutes = nan", "alone_minutes: nan is outside"),
        ("work_minutes = {30 = 0}", r"work_minutes\.30: 0 is outside"),
        ("warn_minutes = true", "warn_minutes: .*number.* 0 to 120"),
        ("warn_minutes: 3", "not valid TOML.*line 1"),
    ],
)
def test_a_mistake_is_refused_by_key(tmp_path, text, cause):
    with pytest.raises(Refusal, match=cause):
        load(tmp_path, text)
