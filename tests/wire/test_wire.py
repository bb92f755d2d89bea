import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.bare import taps_message
from wire import topics
from wire.address import Address, Login
from wire.messages import MAX_BYTES, Taps
from wire.refusal import Refusal
from wire.tags import is_cut_short, is_random, parse_tag


@pytest.mark.parametrize("typed", ["e0020755", "E0:02:07:55", "e0-02-07-55", " E0 02 07 55\r"])
def test_a_tag_id_has_one_spelling(typed):
    assert parse_tag(typed) == "E0020755"


@pytest.mark.parametrize("typed", ["", "E002075", "E00207", "G0020755", "00" * 11])
def test_anything_else_is_not_a_tag_id(typed):
    with pytest.raises(ValueError, match="not a tag id"):
        parse_tag(typed)


def test_only_four_byte_ids_can_be_random_or_cut_short():
    assert (is_random("08112233"), is_cut_short("88041122")) == (True, True)
    assert (is_random("0811223344"), is_cut_short("8804112233")) == (False, False)


@pytest.mark.parametrize("name", ["A", "Side C", "2.1", "Entrée"])
def test_a_stations_name_survives_its_topic(name):
    topic = topics.up(name, "taps")
    assert not set(topic) & set(" .")
    assert topics.parse_up(topic) == (name, "taps")


@pytest.mark.parametrize("name", ["", "a/b", "#", "+", " A", "A\n", "x" * 33, topics.HUB_USER])
def test_a_name_that_could_reach_other_topics_is_refused(name):
    with pytest.raises(Refusal, match="cannot name a station"):
        topics.check_station_name(name)


def test_a_message_from_a_later_version_may_add_fields():
    message = json.dumps(taps_message(1, "in", "e0020755") | {"battery": 80})
    assert Taps.decode(message.encode()).taps[0].tag == "E0020755"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"in"', '"sideways"', r"taps\.0\.tap\.pad"),
        ('"uptime_ms": 1', '"uptime_ms": 2', "timed after the message"),
        ('"seq": 1', '"seq": 1e99', r"taps\.0\.tap\.seq"),
        ('"stamp"', '"v": 2, "stamp"', "v: "),
        ('"stamp"', " " * MAX_BYTES + '"stamp"', "over the limit"),
    ],
    ids=["pad", "future", "seq", "version", "size"],
)
def test_a_bad_message_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(Refusal, match=cause):
        Taps.decode(json.dumps(taps_message(1, "in", "E0020755")).replace(old, new).encode())


@given(st.binary())
def test_arbitrary_bytes_are_refused_and_nothing_worse(payload):
    with pytest.raises(Refusal):
        Taps.decode(payload)


def test_addresses_and_urls():
    assert str(Address.parse("[::1]:80")) == "[::1]:80"
    assert Login.parse("mqtt://u:p%40ss@hub") == Login(Address("hub", 1883), "u", "p@ss")
    for bad in ("8080", "hub:", "hub:70000", "http://hub:80"):
        with pytest.raises(Refusal, match="HOST:PORT"):
            Address.parse(bad)
    with pytest.raises(Refusal) as refusal:
        Login.parse("http://u:secret@hub")
    assert "secret" not in str(refusal.value)
