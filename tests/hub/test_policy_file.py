import re

import pytest

from hub.accountability.policy import RESERVED_KEYS, Policy
from hub.policy_file import load_policy
from wire.refusal import Refusal


def load(folder, text):
    (folder / "policy.toml").write_text(text)
    return load_policy(folder)


def test_the_first_start_leaves_a_file_that_shows_every_default(tmp_path):
    load_policy(tmp_path)
    shown = re.findall(r"^# (\w+ = .*)$", (tmp_path / "policy.toml").read_text(), re.MULTILINE)
    assert {line.split()[0] for line in shown} == set(Policy.model_fields) - set(RESERVED_KEYS)
    assert load(tmp_path, "\n".join(shown)) == Policy()


def test_a_key_or_cylinder_that_is_left_out_keeps_its_default(tmp_path):
    policy = load(tmp_path, "\ufeffwork_minutes = {30 = 0.5}")
    assert (policy.work_ms(30), policy.work_ms(45), policy.warn_minutes) == (30_000, 1_440_000, 3)


def test_a_key_that_does_nothing_yet_is_said_to(tmp_path, caplog):
    load(tmp_path, "par_minutes = 15")
    assert "raises no alert from par_minutes" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("warn_minuets = 3", "warn_minuets: not a known key"),
        ("missing_after_minutes = inf", "missing_after_minutes: inf is outside .* 0 to 120"),
        ("alone_minutes = nan", "alone_minutes: nan is outside"),
        ("work_minutes = {30 = 0}", r"work_minutes\.30: 0 is outside"),
        ("warn_minutes = true", "warn_minutes: .*number"),
        ("warn_minutes: 3", "not valid TOML.*line 1"),
    ],
)
def test_a_mistake_is_refused_by_key(tmp_path, text, cause):
    with pytest.raises(Refusal, match=cause):
        load(tmp_path, text)
