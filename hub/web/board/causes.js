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
    const subject = `${alert.about} ${alert.about === "hub" ? alert.kind : alert.subject}`;
    const broker = alert.kind === "station_offline" && bySubject.get("hub broker_down");
    let cause = broker || bySubject.get(subject);
    if (!cause) {
      const crew = alert.about === "member" && !alert.detail && units.get(alert.subject);
      const key = `${alert.kind} ${crew ? `crew ${crew}` : subject}`;
      cause = found.get(key) ?? { key, leads: [], alerts: [] };
      cause.leads.push(alert);
      found.set(key, cause);
    }
    bySubject.set(subject, cause);
    cause.alerts.push(alert);
  }
  return [...found.values()];
}
