// The alerts across the top, worst first.

/** @import { Alert, Board, Member } from "./types.js" */
/** @import { Cause } from "./causes.js" */
import { causes } from "./causes.js";
import { h } from "./dom.js";
import { clock, door, duration, MARKS, ms, title } from "./words.js";

/**
 * @param {Board} board
 * @param {number} now
 */
export function banners(board, now) {
  return [
    ...causes(board.alerts, board).map((cause) => holding(cause, board, now)),
    ...causes(board.cleared, board).map((cause) => cleared(cause, board)),
  ];
}

/**
 * @param {Cause} cause
 * @param {Board} board
 * @param {number} now
 */
function holding(cause, board, now) {
  const [first] = cause.leads;
  const subjects = new Set(cause.leads.map((alert) => alert.subject));
  const members = board.members.filter((m) => first.about === "member" && subjects.has(m.id));
  const unanswered = cause.alerts.filter((alert) => !alert.acknowledged);
  const mayAccount = first.priority === "emergency" && cause.leads.length === 1;
  return h(
    "article",
    { class: `banner ${first.priority}`, "data-key": cause.key, "data-kind": first.kind },
    h("h2", {}, `${MARKS[first.priority]} ${title(first.kind)} ${timer(first, members, now)}`),
    h(
      "div",
      { class: "words" },
      h("strong", {}, who(cause.leads, members)),
      h("span", {}, details(cause, members).join(" ")),
    ),
    h(
      "div",
      { class: "buttons" },
      mayAccount && board.role === "command" && accountButton(first),
      unanswered.length
        ? acknowledgeButton(unanswered, board)
        : h("span", { class: "seen" }, `Acknowledged ${clock(ms(first.acknowledged_at))}`),
    ),
  );
}

/**
 * @param {Cause} cause
 * @param {Board} board
 */
function cleared(cause, board) {
  const [first] = cause.leads;
  const span = `${clock(ms(first.raised_at), true)} to ${clock(ms(first.cleared_at), true)}`;
  const inside = board.members.some(
    (member) => member.status === "inside" && cause.leads.some((a) => a.subject === member.id),
  );
  return h(
    "article",
    { class: "banner cleared", "data-key": `cleared ${cause.key}` },
    h("h2", {}, `Cleared: ${title(first.kind)}`),
    h(
      "div",
      { class: "words" },
      h("strong", {}, who(cause.leads, [])),
      h("span", {}, `It held from ${span}.${inside ? " Now shown INSIDE." : ""}`),
    ),
    h("div", { class: "buttons" }, acknowledgeButton(cause.alerts, board)),
  );
}

/**
 * @param {Alert} alert
 * @param {Member[]} members
 * @param {number} now
 */
function timer(alert, members, now) {
  const due = Math.min(...members.filter((m) => m.due_at).map((m) => ms(m.due_at)));
  if (!Number.isFinite(due)) return "";
  if (alert.kind === "time_warning") return duration(due - now);
  return ["overdue", "missing"].includes(alert.kind) ? `+${duration(now - due)}` : "";
}

/**
 * @param {Alert[]} leads
 * @param {Member[]} members
 */
function who(leads, members) {
  const [first] = leads;
  if (first.about === "hub") return "Hub";
  if (first.about === "station") return door(first.name);
  const names = leads.map((alert) => alert.name).join(", ");
  return members.length ? `${names} · ${members[0].unit}` : names;
}

/**
 * @param {Cause} cause
 * @param {Member[]} members
 */
function details(cause, members) {
  const [first] = cause.leads;
  const lesser = cause.alerts.filter((alert) => ![first.kind, "overdue"].includes(alert.kind));
  const entries = members
    .filter((member) => member.status === "inside")
    .map((m) => {
      const when = `${m.approximate ? "as early as" : "at"} ${clock(ms(m.entered_at))}`;
      return `In by ${door(m.door)} ${when}.`;
    });
  const others = lesser.map((alert) => {
    const whose = alert.about === "member" && cause.leads.length === 1 ? "" : alert.name;
    return `${title(alert.kind)}${whose && `: ${whose}`}.`;
  });
  return [...new Set([first.detail, ...entries, ...others])];
}

/** @param {Alert} alert */
function accountButton(alert) {
  const about = { "data-member": alert.subject, "data-name": alert.name };
  return h("button", { "data-key": "account", "data-action": "account", ...about }, "Account for");
}

/**
 * @param {Alert[]} alerts
 * @param {Board} board
 */
function acknowledgeButton(alerts, board) {
  const which = JSON.stringify(alerts.map(({ kind, subject }) => ({ kind, subject })));
  const attributes = { "data-key": "ack", "data-action": "acknowledge", "data-alerts": which };
  return board.role === "command" && h("button", attributes, "Acknowledge");
}
