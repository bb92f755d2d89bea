// The column beside the crews: stations, who is outside, and what just happened.

/** @import { Board, Station } from "./types.js" */
import { isAside } from "./causes.js";
import { crewName, crewsOf, outsideRow } from "./crews.js";
import { h } from "./dom.js";
import { rollRows } from "./roll.js";
import { called, clock, door, duration, MARKS, ms, title } from "./words.js";

/**
 * @param {Board} board
 * @param {number} now
 * @param {boolean} lost
 */
export function side(board, now, lost) {
  const outside = crewsOf(board).filter((crew) => !crew.atRisk);
  return [
    panel(`${board.words.par} in progress`, rollRows(board)),
    panel(
      "Stations",
      board.stations.map((station) => stationRow(station, now, lost)),
    ),
    panel("Advisories", advisoryRows(board)),
    panel(
      "Responding",
      board.responding.map((unit) => h("h3", { "data-key": unit.id }, crewName(unit.id, board))),
    ),
    panel(
      "Outside",
      outside.flatMap((crew) => [
        h("h3", { "data-key": crew.id }, crewName(crew.id, board)),
        ...crew.members.map((member) => outsideRow(member, board)),
      ]),
    ),
    panel(
      "Latest",
      board.latest.map(({ id, at, approximate, text, struck }) =>
        h(
          "div",
          { class: "row event", "data-key": id },
          h(struck ? "s" : "span", { class: "name" }, text),
          h("span", { class: "note" }, `${approximate ? "~" : ""}${clock(ms(at), true)}`),
        ),
      ),
    ),
  ];
}

/**
 * A row for each kind, so that a crew due for rehab is one.
 * @param {Board} board
 */
function advisoryRows(board) {
  const advisories = board.alerts.filter(isAside);
  return [...new Set(advisories.map((alert) => alert.kind))].map((kind) => {
    const named = advisories.filter((alert) => alert.kind === kind && alert.name !== "incident");
    const who = named.map((alert) => called(alert.name, board)).join(", ");
    const text = `${MARKS.advisory} ${title(kind, board)}${who && `: ${who}`}`;
    return h("div", { class: "row", "data-key": kind, "data-advisory": kind }, text);
  });
}

/**
 * @param {string} heading
 * @param {HTMLElement[]} rows
 */
function panel(heading, rows) {
  if (!rows.length) return null;
  const card = h("div", { class: "card" }, ...rows);
  return h("section", { "data-key": heading }, h("h2", {}, heading), card);
}

/**
 * @param {Station} station
 * @param {number} now
 * @param {boolean} lost
 */
function stationRow(station, now, lost) {
  const problem = stationProblem(station, now);
  const name = door(station.id);
  const state = lost ? "unknown" : problem || (station.online ? "● live" : "not connected");
  return h(
    "div",
    { class: `row ${problem && "warning"}`, "data-key": station.id, "data-station": station.id },
    h("strong", { class: "name" }, problem ? `${MARKS.warning} ${name}` : name),
    h("span", { class: "note" }, station.backlog ? `${state} · ${station.backlog} waiting` : state),
  );
}

/**
 * @param {Station} station
 * @param {number} now
 */
function stationProblem(station, now) {
  if (station.silent_since) return `silent ${duration(now - ms(station.silent_since))}`;
  const down = station.readers.filter((reader) => !reader.ok).map((r) => r.pad.toUpperCase());
  return down.length ? `${down.join(" and ")} reader down` : "";
}
