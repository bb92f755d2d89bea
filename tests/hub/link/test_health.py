from hub.accountability.equipment import StationState
from hub.link.health import StationHealth
from wire.messages import Heartbeat, ReaderHealth, Stamp


def beat(sent_ms, ok=True, backlog=0, boot="b"):
    stamp = Stamp(boot=boot, sent_ms=sent_ms, journal="j", last_seq=0)
    return Heartbeat(stamp=stamp, readers=(ReaderHealth(pad="in", ok=ok),), backlog=backlog)


def test_a_station_is_offline_after_five_silent_seconds():
    health = StationHealth()
    health.heartbeat("A", beat(1), 1000)
    state = health.states["A"]
    assert (state.online(5999), state.online(6000), state.offline_at) == (True, False, 6000)


def test_an_overtaken_heartbeat_cannot_revive_a_dead_reader():
    health = StationHealth()
    health.heartbeat("A", beat(2, ok=False), 1000)
    health.heartbeat("A", beat(1, ok=True), 1001)
    assert not health.states["A"].readers[0].ok


def test_a_backlog_is_stuck_only_while_none_of_it_arrives():
    health = StationHealth()
    for now in (1000, 2000):
        health.heartbeat("A", beat(now, backlog=3), now)
    assert health.states["A"].waiting_since == 1000
    health.taps_arrived("A")
    assert health.states["A"].waiting_since is None


def test_a_restart_gives_time_to_reconnect_only_to_those_that_were_in_contact():
    health = StationHealth()
    health.resume([StationState("A", 0, 5000), StationState("C", 0, 5000)], {"C"}, 60_000)
    assert [state.offline_at for state in health.states.values()] == [65_000, 60_000]
    health.forget_offline(60_000)
    assert list(health.states) == ["A"]


def test_one_heartbeat_from_the_future_does_not_silence_the_rest():
    health = StationHealth()
    health.heartbeat("A", beat(2**38), 1000)
    health.heartbeat("A", beat(5), 2000)
    assert health.states["A"].heard_at == 2000


def test_two_stations_with_one_name_are_told_from_a_reboot():
    health = StationHealth()
    for now, boot in enumerate("aabb", 1):
        health.heartbeat("A", beat(now, boot=boot), now)
    assert health.states["A"].twin_until == 0
    health.heartbeat("A", beat(5, boot="a"), 5)
    assert health.states["A"].twin_until == 5005
