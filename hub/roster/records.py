"""The stored roster. An import adds and updates, all or nothing, and removes nobody."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Table, delete, insert, literal_column, select
from sqlalchemy.dialects import sqlite

from hub.accountability.facts import Apparatus, Holder, Profile
from hub.accountability.roster import Roster, namesake_id
from hub.roster.sheet import Sheet, SheetRow, refuse_rows
from hub.store.department import Department
from hub.store.tables import members, pool_tags, revoked_tags, tags, units

Record = dict[str, Any]


@dataclass(frozen=True)
class Imported:
    ids: list[str]
    new: int
    left_out: list[str]
    """Why each tag that the file lists was not given."""


def load_roster(department: Department) -> Roster:
    with department.reading() as connection:
        profiles = {
            row.id: Profile(
                row.id, row.name, row.unit, row.agency, row.rank, row.interior, row.cylinder
            )
            for row in connection.execute(select(members).order_by(members.c.position))
        }
        riders = defaultdict(list)
        for profile in profiles.values():
            riders[profile.unit].append(profile)
        agencies = {row.id: row.agency for row in connection.execute(select(units))}
        apparatus = {unit: Apparatus(unit, tuple(riders[unit])) for unit in agencies}
        holders: dict[str, Holder] = {
            row.tag: profiles[row.member] if row.member else apparatus[row.unit]
            for row in connection.execute(select(tags).order_by(literal_column("rowid")))
        }
        revoked, pool = _revoked(connection), _pool(connection)
    with_agency = {unit: agency for unit, agency in agencies.items() if agency}
    return Roster(profiles, apparatus, holders, with_agency, revoked, pool)


def has_members(department: Department) -> bool:
    with department.reading() as connection:
        return connection.execute(select(members.c.id).limit(1)).first() is not None


def import_members(department: Department, sheet: Sheet) -> Imported:
    """A column that the file lacks keeps its stored values."""
    with department.changing() as connection:
        stored, known_units = _by_id(connection, members), _Units(connection)
        before = len(stored)
        rows: dict[str, SheetRow] = {}
        problems = []
        for row in sheet.rows:
            member, agency = row.cells["id"], row.cells.get("agency")
            blank = dict.fromkeys(members.c.keys()) | {"position": len(stored)}
            old = stored.setdefault(member, blank)
            if member in rows:
                problems.append(f"line {row.line}: id {member} is on line {rows[member].line} too")
            elif not _same_agency(agency, old["agency"]):
                problems.append(
                    f"line {row.line}: id {member} is {old['name']} of {old['agency']}; "
                    f"give {agency}'s members ids of their own"
                )
            rows[member] = row
            old.update({name: cell for name, cell in row.cells.items() if name != "tags"})
            if row.cells.get("unit"):
                old["unit"] = known_units.find(row.cells["unit"], old["agency"])["id"]
        refuse_rows(problems)
        known_units.save()
        _upsert(connection, members, [stored[member] for member in rows])
        left_out = _give_tags(connection, "member", rows)
    return Imported(list(rows), len(stored) - before, left_out)


def import_apparatus(department: Department, sheet: Sheet) -> Imported:
    with department.changing() as connection:
        before, known_units = _by_id(connection, units), _Units(connection)
        rows: dict[str, SheetRow] = {}
        problems = []
        for row in sheet.rows:
            unit = known_units.find(row.cells["unit"], row.cells.get("agency"))
            unit["type"] = row.cells.get("type", unit["type"])
            if first := rows.get(unit["id"]):
                problems.append(f"line {row.line}: {unit['id']} is on line {first.line} too")
            rows[unit["id"]] = row
        refuse_rows(problems)
        known_units.save()
        left_out = _give_tags(connection, "unit", rows)
    return Imported(list(rows), len(rows.keys() - before), left_out)


class _Units:
    """Two agencies can both have an E1. The first keeps that id; the next is "E1 (Agency)"."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._by_id = _by_id(connection, units)
        self._by_name: dict[str, list[Record]] = defaultdict(list)
        for unit in self._by_id.values():
            self._by_name[unit["name"].casefold()].append(unit)

    def find(self, name: str, agency: str | None) -> Record:
        namesakes = self._by_name[name.casefold()]
        by_id = [self._by_id[name]] if name in self._by_id else []
        for unit in [*namesakes, *by_id]:
            if _same_agency(agency, unit["agency"]):
                unit["agency"] = unit["agency"] or agency
                return unit
        unit_id = namesake_id(name, agency) if namesakes or by_id else name
        new = {"id": unit_id, "name": name, "agency": agency, "type": None}
        namesakes.append(self._by_id.setdefault(unit_id, new))
        return namesakes[-1]

    def save(self) -> None:
        _upsert(self._connection, units, list(self._by_id.values()))


def _same_agency(one: str | None, other: str | None) -> bool:
    return not one or not other or one.casefold() == other.casefold()


def _give_tags(connection: Connection, column: str, rows: dict[str, SheetRow]) -> list[str]:
    """A row's tags replace those that its holder had from an import. An empty cell keeps them.

    A file is often older than the last lost tag, so one that is revoked or in the pool is left
    out, and the rest goes in. Return a line for each.
    """
    barred = dict.fromkeys(_revoked(connection), "is revoked") | {
        tag: f"is in the pool as {label}" for tag, label in _pool(connection).items()
    }
    listed = [
        (holder, row, tag) for holder, row in rows.items() for tag in row.cells.get("tags") or ()
    ]
    given = {holder for holder, _, tag in listed if tag not in barred}
    stored = connection.execute(select(tags).order_by(literal_column("rowid"))).mappings()
    kept = {it["tag"]: dict(it) for it in stored if it["enrolled"] or it[column] not in given}
    problems, left_out = [], []
    for holder, row, tag in listed:
        other = kept.get(tag)
        if tag in barred:
            left_out.append(
                f"line {row.line}: {tag} {barred[tag]}, so {column} {holder} did not get it"
            )
        elif other is None:
            kept[tag] = {
                "tag": tag,
                "member": None,
                "unit": None,
                "enrolled": False,
                column: holder,
            }
        elif other[column] != holder:
            owner = f"member {other['member']}" if other["member"] else f"unit {other['unit']}"
            problems.append(
                f"line {row.line}, column tags: {tag} belongs to {owner} already; "
                f"take it out of the file, or run: allout hub tag remove {tag}"
            )
    refuse_rows(problems)
    if kept:
        connection.execute(delete(tags))
        connection.execute(insert(tags), list(kept.values()))
    return left_out


def _revoked(connection: Connection) -> frozenset[str]:
    return frozenset(connection.scalars(select(revoked_tags.c.tag)))


def _pool(connection: Connection) -> dict[str, str]:
    rows = connection.execute(select(pool_tags).order_by(literal_column("rowid")))
    return {row.tag: row.label for row in rows}


def _by_id(connection: Connection, table: Table) -> dict[str, Record]:
    return {record["id"]: dict(record) for record in connection.execute(select(table)).mappings()}


def _upsert(connection: Connection, table: Table, records: list[Record]) -> None:
    if records:
        new = sqlite.insert(table)
        connection.execute(new.on_conflict_do_update(["id"], set_=dict(new.excluded)), records)
