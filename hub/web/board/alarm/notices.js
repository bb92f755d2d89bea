// What each banner says, worst first. Banners for the past board are made from these too.

/** @import { Alert, Board, Evacuation, Member } from "../types.js" */
/** @import { Cause } from "./causes.js" */
import { called, clock, door, duration, MARKS, ms, title } from "../kit/words.js";
import { causes, isAside } from "./causes.js";
import { maydayOf, membersIn, subjects } from "./subjects.js";

const MOST_NAMES = 8;

/**
 * @typedef {object} Notice
 * @property {string} key
 * @property {string} kind
 * @property {string} tone A priority, or "cleared".
 * @property {string} title
 * @property {string} timer
 * @property {string} who
 * @property {string} detail
 * @property {Cause | null} cause
 */

/**
 * @param {Board} board
 * @param {number} now
 * @returns {Notice[]}
 */
export function notices(board, now) {
  const sounding = board.alerts.filter((alert) => !isAside(alert));
  const shown = causes(sounding, board).map((cause) => holding(cause, board, now));
  if (board.evacuation) {
    // It is never pushed out of sight. At a door, it is what matters most.
    const second = shown[0]?.tone === "emergency" && board.role !== "entry";
    shown.splice(Number(second), 0, evacuation(board.evacuation, board, now));
  }
  return [...shown, ...causes(board.cleared, board).map((cause) => cleared(cause, board))];
}

/**
 * A silent hub raises nothing, so the page adds overdue for each deadline that has passed since.
 * @param {Board} board
 * @param {number} now
 * @returns {Board}
 */
export function withOwnOverdue(board, now) {
  const raised = board.alerts.filter((alert) => alert.kind === "overdue").map((it) => it.subject);
  const late = board.members.filter((m) => ms(m.due_at) <= now && !raised.includes(m.id));
  /** @type {Alert[]} */
  const own = late.map(({ id, name, due_at }) => ({
    ...{ id, name, subject: id, kind: "overdue", about: "member", priority: "emergency" },
    ...{ detail: "They may have come out since contact was lost.", raised_at: due_at ?? "" },
    ...{ cleared_at: null, acknowledged: true, acknowledged_at: null, acknowledged_by: null },
  }));
  const lesser = board.alerts.filter((alert) => alert.priority !== "emergency");
  const worse = board.alerts.filter((alert) => alert.priority === "emergency");
  return { ...board, alerts: [...worse, ...own, ...lesser] };
}

/**
 * @param {Cause} cause
 * @param {Board} board
 * @param {number} now
 * @returns {Notice}
 */
function holding(cause, board, now) {
  const [first] = cause.leads;
  const members = membersIn(cause.leads, board);
  const { headline, named, lesser } = subjects(cause, board);
  const positions = first.kind === "missing" ? [] : members.map((m) => position(m, board));
  const entered = members.filter((m) => first.kind === "missing" && m.entered_at).map(timeIn);
  const details = [
    ...named,
    ...cause.leads.map((alert) => (alert.kind === "mayday" ? lunar(alert, board) : alert.detail)),
    ...positions,
    ...entered.map((when) => `In ${when}.`),
    ...lesser,
  ];
  const worst = cause.alerts.filter((alert) => alert.priority === first.priority);
  return {
    key: cause.key,
    kind: first.kind,
    tone: first.priority,
    title: `${MARKS[first.priority]} ${title(first.kind, board)}`,
    timer: timer(first, membersIn(worst, board), board, now),
    who: headline,
    detail: [...new Set(details)].filter(Boolean).join(" "),
    cause,
  };
}

/**
 * @param {Cause} cause
 * @param {Board} board
 * @returns {Notice}
 */
function cleared(cause, board) {
  const [first] = cause.leads;
  const span = `${clock(ms(first.raised_at), true)} to ${clock(ms(first.cleared_at), true)}`;
  const inside = membersIn(cause.alerts, board).filter((member) => member.status === "inside");
  const { headline, named } = subjects(cause, board);
  const still = inside.length ? ` Now shown INSIDE: ${inside.map((m) => m.name).join(", ")}.` : "";
  return {
    key: `cleared ${cause.key}`,
    kind: "cleared",
    tone: "cleared",
    title: `Cleared: ${title(first.kind, board)}`,
    timer: "",
    who: headline,
    detail: [...named, `It held from ${span}.${still}`].join(" "),
    cause,
  };
}

/**
 * @param {Evacuation} it
 * @param {Board} board
 * @param {number} now
 * @returns {Notice}
 */
function evacuation({ ordered_at, muster, confirmed, unconfirmed }, board, now) {
  const names = muster.map((id) => nameOf(id, board));
  const details = [
    unconfirmed.length && `NOT confirmed at ${unconfirmed.map(door).join(", ")}.`,
    confirmed.length && `Confirmed at ${confirmed.map(door).join(", ")}.`,
    muster.length && muster.length <= MOST_NAMES && `${names.join(", ")}.`,
  ];
  return {
    key: "evacuation",
    kind: "evacuation",
    tone: "emergency",
    title: `${MARKS.emergency} Evacuation`,
    timer: duration(now - ms(ordered_at)),
    who: muster.length ? `${muster.length} to account for` : "None shown inside",
    detail: details.filter(Boolean).join(" "),
    cause: null,
  };
}

/**
 * Someone left inside a closed incident is known only by their alert.
 * @param {string} id
 * @param {Board} board
 */
export function nameOf(id, board) {
  const known =
    board.members.find((m) => m.id === id) ?? board.alerts.find((a) => a.subject === id);
  return known?.name ?? id;
}

/**
 * Where a member was last known to be.
 * @param {Member} member
 * @param {Board} board
 */
export function position(member, board) {
  if (member.status !== "inside") return member.missing || member.mayday ? "Not tapped in." : "";
  const { work } = member;
  const place = work ? [called(work.assignment, board), work.task] : ["no assignment"];
  return `${[`In by ${door(member.door)} ${timeIn(member)}`, ...place].filter(Boolean).join(", ")}.`;
}

/**
 * The part of LUNAR that the headline does not give.
 * @param {Alert} alert
 * @param {Board} board
 */
function lunar(alert, board) {
  const it = maydayOf(alert, board);
  if (!it) return alert.detail;
  return Object.entries({ Location: it.location, Air: it.air, Needs: it.needs })
    .flatMap(([part, text]) => (text ? `${part}: ${text}.` : []))
    .join(" ");
}

/** @param {Member} member */
function timeIn({ approximate, entered_at }) {
  return `${approximate ? "as early as" : "at"} ${clock(ms(entered_at))}`;
}

/**
 * @param {Alert} alert
 * @param {Member[]} members
 * @param {Board} board
 * @param {number} now
 */
function timer(alert, members, board, now) {
  const mayday = maydayOf(alert, board);
  if (mayday) return duration(now - ms(mayday.called_at));
  const due = Math.min(...members.filter((m) => m.due_at).map((m) => ms(m.due_at)));
  if (!Number.isFinite(due) || !["time_warning", "overdue", "missing"].includes(alert.kind)) {
    return "";
  }
  return due > now ? `${duration(due - now)} left` : `+${duration(now - due)}`;
}
