// What each banner says, worst first. Banners for the past board are made from these too.

/** @import { Alert, Board, Evacuation, Member } from "../types.js" */
/** @import { Cause } from "./causes.js" */
import { called, clock, door, dotted, duration, MARKS, ms, title } from "../kit/words.js";
import { causes, isAside } from "./causes.js";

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
  return [
    ...shown.filter((notice) => notice.tone === "emergency"),
    ...(board.evacuation ? [evacuation(board.evacuation, board, now)] : []),
    ...shown.filter((notice) => notice.tone !== "emergency"),
    ...causes(board.cleared, board).map((cause) => cleared(cause, board)),
  ];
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
  const lesser = lesserAlerts(cause, board);
  const positions = first.kind === "missing" ? [] : members.map((m) => position(m, board));
  const entered = members.filter((m) => first.kind === "missing" && m.entered_at).map(timeIn);
  const details = [
    ...cause.leads.map((alert) => (alert.kind === "mayday" ? lunar(alert, board) : alert.detail)),
    ...positions,
    ...entered.map((when) => `In ${when}.`),
    ...lesser.quiet,
  ];
  return {
    key: cause.key,
    kind: first.kind,
    tone: first.priority,
    title: `${MARKS[first.priority]} ${title(first.kind, board)}`,
    timer: timer(first, members, board, now),
    who: dotted(who(cause, board), ...lesser.loud),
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
  const names = [...new Set(cause.alerts.map((alert) => alert.name))];
  const still = inside.length ? ` Now shown INSIDE: ${inside.map((m) => m.name).join(", ")}.` : "";
  return {
    key: `cleared ${cause.key}`,
    kind: "cleared",
    tone: "cleared",
    title: `Cleared: ${title(first.kind, board)}`,
    timer: "",
    who: names.length > 1 ? names.join(", ") : who(cause, board),
    detail: `It held from ${span}.${still}`,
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
    confirmed.length && `Sounding at ${confirmed.map(door).join(", ")}.`,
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
 * Those on scene whom these alerts are about.
 * @param {Alert[]} alerts
 * @param {Board} board
 */
export function membersIn(alerts, board) {
  const ids = alerts.map(({ kind, about, subject }) => {
    const mayday = kind === "mayday" && board.maydays.find((m) => m.subject === subject);
    return mayday ? mayday.member : about === "member" && subject;
  });
  return board.members.filter((member) => ids.includes(member.id));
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
  const it = board.maydays.find((mayday) => mayday.subject === alert.subject);
  if (!it) return alert.detail;
  const unit = !it.member && it.unit !== alert.name && it.unit;
  return Object.entries({ Location: it.location, Unit: unit, Air: it.air, Needs: it.needs })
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
  const mayday = alert.kind === "mayday" && board.maydays.find((m) => m.subject === alert.subject);
  if (mayday) return duration(now - ms(mayday.called_at));
  const due = Math.min(...members.filter((m) => m.due_at).map((m) => ms(m.due_at)));
  if (!Number.isFinite(due) || !["time_warning", "overdue", "missing"].includes(alert.kind)) {
    return "";
  }
  return due > now ? `${duration(due - now)} left` : `+${duration(now - due)}`;
}

/**
 * @param {Cause} cause
 * @param {Board} board
 */
function who({ leads, crew }, board) {
  const [first] = leads;
  if (first.about === "hub") return "Hub";
  if (first.about === "station") return door(first.name);
  if (first.kind === "mayday" && /^incident( \(\d+\))?$/.test(first.name))
    return "Caller not known";
  if (first.name === "incident") return "All units";
  const names = leads.map((alert) => called(alert.name, board)).join(", ");
  return names === crew ? names : dotted(names, crew);
}

/**
 * The rest of a cause. Another member's emergency is loud: it goes in the headline.
 * @param {Cause} cause
 * @param {Board} board
 */
function lesserAlerts({ leads, alerts }, board) {
  const led = new Set(leads.map((alert) => alert.name));
  const lesser = alerts.filter((alert) => !leads.includes(alert));
  /** @type {{loud: string[], quiet: string[]}} */
  const found = { loud: [], quiet: [] };
  for (const kind of new Set(lesser.map((alert) => alert.kind))) {
    const ofKind = lesser.filter((alert) => alert.kind === kind);
    const others = ofKind.filter((alert) => alert.about !== "unit" && !led.has(alert.name));
    const names = others.map((a) => (a.about === "station" ? door(a.name) : a.name)).join(", ");
    const text = `${title(kind, board)}${names && `: ${names}`}`;
    if (names && ofKind[0].priority === "emergency") found.loud.push(text);
    else found.quiet.push(`${text}.`);
  }
  return found;
}
