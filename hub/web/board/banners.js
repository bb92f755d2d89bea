// The alerts across the top, worst first.

/** @import { Alert, Board, Member } from "./types.js" */
/** @import { Cause } from "./causes.js" */
import { causes, isAside } from "./causes.js";
import { h } from "./dom.js";
import { evacuationBanner } from "./roll.js";
import { called, clock, door, duration, MARKS, ms, title } from "./words.js";

/**
 * @param {Board} board
 * @param {number} now
 */
export function banners(board, now) {
  const found = causes(
    board.alerts.filter((alert) => !isAside(alert)),
    board,
  );
  const shown = found.map((cause) => holding(cause, board, now));
  const emergencies = found.filter((cause) => cause.leads[0].priority === "emergency").length;
  return [
    ...shown.slice(0, emergencies),
    evacuationBanner(board, now),
    ...shown.slice(emergencies),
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
  const lost = cause.alerts.some((a) => a.priority === "emergency" && a.kind !== "mayday");
  const mayAccount = lost && cause.leads.length === 1;
  const heading = `${title(first.kind, board)} ${timer(first, members, board, now)}`;
  return h(
    "article",
    { class: `banner ${first.priority}`, "data-key": cause.key, "data-kind": first.kind },
    h("h2", {}, `${MARKS[first.priority]} ${heading}`),
    h(
      "div",
      { class: "words" },
      h("strong", {}, who(cause.leads, members, board)),
      h("span", {}, details(cause, members, board).join(" ")),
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
    h("h2", {}, `Cleared: ${title(first.kind, board)}`),
    h(
      "div",
      { class: "words" },
      h("strong", {}, who(cause.leads, [], board)),
      h("span", {}, `It held from ${span}.${inside ? " Now shown INSIDE." : ""}`),
    ),
    h("div", { class: "buttons" }, acknowledgeButton(cause.alerts, board)),
  );
}

/**
 * @param {Alert} alert
 * @param {Member[]} members
 * @param {Board} board
 * @param {number} now
 */
function timer(alert, members, board, now) {
  const mayday = alert.kind === "mayday" && board.maydays.find((m) => m.subject === alert.subject);
  if (mayday) return duration(now - ms(mayday.called_at));
  const due = Math.min(...members.filter((m) => m.due_at).map((m) => ms(m.due_at)));
  if (!Number.isFinite(due)) return "";
  if (alert.kind === "time_warning") return duration(due - now);
  if (alert.kind === "missing" && due > now) return `· ${duration(due - now)} left`;
  return ["overdue", "missing"].includes(alert.kind) ? `+${duration(now - due)}` : "";
}

/**
 * @param {Alert[]} leads
 * @param {Member[]} members
 * @param {Board} board
 */
function who(leads, members, board) {
  const [first] = leads;
  if (first.about === "hub") return "Hub";
  if (first.about === "station") return door(first.name);
  if (first.name === "incident") return first.kind === "mayday" ? "Caller not known" : "All units";
  const names = leads.map((alert) => called(alert.name, board)).join(", ");
  return members.length ? `${names} · ${called(members[0].unit, board)}` : names;
}

/**
 * @param {Cause} cause
 * @param {Member[]} members
 * @param {Board} board
 */
function details(cause, members, board) {
  const [first] = cause.leads;
  const lesser = cause.alerts.filter((alert) => ![first.kind, "overdue"].includes(alert.kind));
  const entries = members
    .filter((member) => member.status === "inside")
    .map((m) => {
      const when = `${m.approximate ? "as early as" : "at"} ${clock(ms(m.entered_at))}`;
      return first.kind === "missing" ? `In ${when}.` : `In by ${door(m.door)} ${when}.`;
    });
  const others = lesser.map((alert) => {
    const whose = alert.about === "unit" || (alert.about === "member" && cause.leads.length === 1);
    return `${title(alert.kind, board)}${whose ? "" : `: ${alert.name}`}.`;
  });
  return [...new Set([...cause.leads.map((alert) => alert.detail), ...entries, ...others])];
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
