"""Every MQTT payload. Times are whole milliseconds. docs/protocol.md explains the exchange.

Unknown fields are ignored, so a later version can add fields without breaking this one.
"""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from wire.refusal import Refusal, explain
from wire.tags import TagId

MAX_BYTES = 64 * 1024
MAX_TAPS = 200
MAX_READERS = 16

Pad = Literal["in", "out", "check-in", "cab", "staging", "rehab"]
Id = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,64}$")]
Count = Annotated[int, Field(ge=0, lt=2**53)]
Uptime = Annotated[int, Field(ge=0, lt=2**39)]  # 17 years


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, strict=True)


class Message(Part):
    v: Literal[1] = 1

    def encode(self) -> bytes:
        return self.model_dump_json().encode()

    @classmethod
    def decode(cls, payload: bytes) -> Self:
        if len(payload) > MAX_BYTES:
            raise Refusal(f"{len(payload)} bytes is over the limit of {MAX_BYTES}")
        try:
            return cls.model_validate_json(payload)
        except ValidationError as error:
            raise Refusal(explain(error)) from None


class Echo(Part):
    """The last pulse heard, and when: proof that the hub's clock had got at least that far."""

    timeline: Id
    hub_ms: Count
    heard_ms: Uptime


class Stamp(Part):
    """A station's clock and journal at the moment it sends a message."""

    boot: Id
    sent_ms: Uptime
    journal: Id
    last_seq: Count
    echo: Echo | None = None


class Tap(Part):
    journal: Id
    seq: Count
    boot: Id
    uptime_ms: Uptime
    pad: Pad
    tag: TagId


class Taps(Message):
    """Station to hub, repeated until each tap is confirmed."""

    stamp: Stamp
    taps: Annotated[tuple[Tap, ...], Field(min_length=1, max_length=MAX_TAPS)]

    @model_validator(mode="after")
    def _none_from_the_future(self) -> Self:
        for tap in self.taps:
            if tap.boot == self.stamp.boot and tap.uptime_ms > self.stamp.sent_ms:
                raise ValueError(f"tap {tap.seq} is timed after the message that carries it")
        return self


class ReaderHealth(Part):
    pad: Annotated[str, Field(max_length=32)]
    ok: bool
    problem: Annotated[str, Field(max_length=300)] = ""


class Heartbeat(Message):
    """Station to hub, each second and whenever its health changes."""

    stamp: Stamp
    readers: Annotated[tuple[ReaderHealth, ...], Field(max_length=MAX_READERS)]
    backlog: Count
    journal_ok: bool = True
    evacuation: Id | None = None
    """The order that it is sounding."""


class Pulse(Message):
    """Hub to station, in answer to a heartbeat. `hurry` asks for the next one at once."""

    timeline: Id
    hub_ms: Count
    hurry: bool = False
    evacuation: Id | None = None
    """The order that is in force."""


class Receipt(Part):
    journal: Id
    seq: Count
    note: str = ""


class Confirm(Message):
    """Hub to station: these taps are on the hub's disk."""

    taps: tuple[Receipt, ...]
