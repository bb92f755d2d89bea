// Sorts the board's people into crews, and crews into the hot zone and the cold.

/** @import { Board, Member, Unit } from "../types.js" */
import { naturally } from "../kit/words.js";

/** @typedef {{id: string, unit: Unit | undefined, place: string, members: Member[]}} Crew */
/** @typedef {{name: string, crews: Crew[]}} Place A division or group, or "" for no assignment. */

export const STANDING = ["RIT", "Rehab", "Staging", "Transit"];

/**
 * Built from the members themselves, so that nobody inside can be left off.
 * @param {Board} board
 * @returns {Crew[]}
 */
export function crewsOf(board) {
  /** @type {Map<string, Crew>} */
  const crews = new Map();
  for (const unit of board.units) {
    crews.set(unit.id, { id: unit.id, unit, place: unit.assignment ?? "", members: [] });
  }
  for (const member of board.members) {
    const crew = crews.get(member.unit) ?? {
      id: member.unit,
      unit: undefined,
      place: "",
      members: [],
    };
    crew.members.push(member);
    crews.set(crew.id, crew);
  }
  for (const { unit, members } of crews.values()) {
    const seat = (/** @type {Member} */ member) => unit?.members.indexOf(member.id) ?? 0;
    members.sort((one, other) => seat(one) - seat(other));
  }
  return [...crews.values()].sort((one, other) => naturally(one.id, other.id));
}

/**
 * Someone in trouble with no entry on record may be anywhere, so is never called outside.
 * @param {Member} member
 */
export function atRisk(member) {
  return member.status === "inside" || member.missing || member.mayday;
}

/**
 * A crew at work is in the hot zone, and so is any other with someone at risk.
 * @param {Crew} crew
 */
export function isHot({ place, members }) {
  return members.some(atRisk) || (place !== "" && !STANDING.includes(place));
}

/**
 * In an order that no tap or alert changes.
 * @param {Board} board
 * @returns {Place[]}
 */
export function hotPlaces(board) {
  const crews = crewsOf(board).filter(isHot);
  /** @param {string} name */
  const rank = (name) => (STANDING.includes(name) ? 3 : !name ? 2 : /Division/.test(name) ? 0 : 1);
  return [...new Set(crews.map((crew) => crew.place))]
    .sort((one, other) => rank(one) - rank(other) || naturally(one, other))
    .map((name) => ({ name, crews: crews.filter((crew) => crew.place === name) }));
}

/** @param {Member[]} members */
export function countInside(members) {
  return members.filter((member) => member.status === "inside").length;
}

/**
 * Those who may be inside, though this incident has no entry for them.
 * @param {Board} board
 */
export function countUnsure({ members, alerts }) {
  const noEntry = members.filter((member) => atRisk(member) && member.status !== "inside");
  return noEntry.length + alerts.filter((alert) => alert.kind === "late_entry").length;
}

/**
 * The worst that is wrong with a unit as a whole, such as a Mayday from one of it with no name.
 * @param {string} unit
 * @param {Board} board
 * @returns {{kind: string, priority: import("../types.js").Priority} | undefined}
 */
export function unitTrouble(unit, { maydays, alerts }) {
  if (maydays.some((mayday) => mayday.unit === unit && !mayday.member)) {
    return { kind: "mayday", priority: "emergency" };
  }
  return alerts.find((a) => a.about === "unit" && a.subject === unit && a.priority === "warning");
}
