// One cause makes one banner: all of a crew's alerts are one, and so is a lost broker.

/** @import { Alert, Board } from "../types.js" */
import { maydayOf } from "./subjects.js";

/**
 * @typedef {object} Cause
 * @property {string} key
 * @property {string | null} crew
 * @property {Alert[]} leads Its worst alert, and the others of that kind.
 * @property {Alert[]} alerts Those, and the lesser ones that they stand for.
 */

/**
 * @param {Alert[]} alerts Worst first, as the hub sends them.
 * @param {Board} board
 * @returns {Cause[]}
 */
export function causes(alerts, board) {
  const units = new Map(board.members.map((member) => [member.id, member.unit]));
  /** @type {Cause[]} */
  const found = [];
  /** @type {Map<string, Cause>} */
  const byOwner = new Map();

  for (const alert of alerts) {
    const mayday = maydayOf(alert, board);
    const subject = (/** @type {string} */ about) => (alert.about === about ? alert.subject : null);
    const member = mayday ? mayday.member : subject("member");
    const unit = member ? units.get(member) : (mayday?.unit ?? subject("unit"));
    const crew = unit && unit !== "Manpower" ? unit : null; // a pool, and not a crew
    const person = member ? `member ${member}` : "";
    const owner = crew ? `crew ${crew}` : person || ownerOf(alert);

    const broker = alert.kind === "station_offline" ? byOwner.get("broker_down") : undefined;
    let cause = mayday ? undefined : (broker ?? byOwner.get(person) ?? byOwner.get(owner));
    // A Mayday is about one person, and must not hide a second who is in trouble.
    const second = alert.priority === "emergency" && !byOwner.has(person);
    if (!cause || (cause.leads[0].kind === "mayday" && second)) {
      cause = { key: `${alert.kind} ${mayday?.subject ?? owner}`, crew, leads: [], alerts: [] };
      found.push(cause);
      byOwner.set(owner, cause);
    }
    if (person) byOwner.set(person, cause);
    if (alert.kind === (cause.leads[0] ?? alert).kind) cause.leads.push(alert);
    cause.alerts.push(alert);
  }
  return found;
}

/**
 * Two alerts about the hub, or about the incident, have nothing to do with each other.
 * @param {Alert} alert
 */
function ownerOf({ about, kind, subject }) {
  return ["hub", "incident"].includes(about) ? kind : `${about} ${subject}`;
}

/**
 * Advisories are listed at the side, but for the one that waits to be acknowledged.
 * @param {Alert} alert
 */
export function isAside(alert) {
  return alert.priority === "advisory" && alert.kind !== "exit_without_entry";
}
