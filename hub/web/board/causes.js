// One cause makes one banner: a crew overdue is one, and so is a lost broker.

/** @import { Alert, Board } from "./types.js" */

/**
 * @typedef {object} Cause
 * @property {string} key
 * @property {Alert[]} leads The worst alert of each subject. All are of one kind.
 * @property {Alert[]} alerts Those, and the lesser ones that they stand for.
 */

/**
 * @param {Alert[]} alerts Worst first, as the hub sends them.
 * @param {Board} board
 * @returns {Cause[]}
 */
export function causes(alerts, board) {
  const units = new Map(board.members.map((member) => [member.id, member.unit]));
  /** @type {Map<string, Cause>} */
  const found = new Map();
  /** @type {Map<string, Cause>} */
  const bySubject = new Map();

  for (const alert of alerts) {
    const subject = `${alert.about} ${standsAlone(alert) ? alert.kind : alert.subject}`;
    const broker = alert.kind === "station_offline" && bySubject.get("hub broker_down");
    const silentCrew = alert.kind === "contact_due" && bySubject.get(`crew ${alert.subject}`);
    let cause = broker || silentCrew || bySubject.get(subject);
    if (!cause) {
      const crew = alert.about === "member" && units.get(alert.subject);
      const shared = crew && !["mayday", "late_entry"].includes(alert.kind);
      const key = `${alert.kind} ${shared ? `crew ${crew}` : subject}`;
      cause = found.get(key) ?? { key, leads: [], alerts: [] };
      cause.leads.push(alert);
      found.set(key, cause);
      if (crew && !bySubject.has(`crew ${crew}`)) bySubject.set(`crew ${crew}`, cause);
    }
    bySubject.set(subject, cause);
    cause.alerts.push(alert);
  }
  return [...found.values()];
}

/**
 * Two alerts about the hub, or about the incident, have nothing to do with each other.
 * @param {Alert} alert
 */
function standsAlone(alert) {
  return alert.kind !== "mayday" && ["hub", "incident"].includes(alert.about);
}

/**
 * Advisories are listed at the side, but for the one that waits to be acknowledged.
 * @param {Alert} alert
 */
export function isAside(alert) {
  return alert.priority === "advisory" && alert.kind !== "exit_without_entry";
}
