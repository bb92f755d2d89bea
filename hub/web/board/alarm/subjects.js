// Whom a banner is about, in a headline short enough to be read whole.

/** @import { Alert, Board, Mayday } from "../types.js" */
/** @import { Cause } from "./causes.js" */
import { called, door, dotted, title } from "../kit/words.js";
import { shortName } from "../zones/members.js";

const MOST_NAMES = 3;

/**
 * Those on scene whom these alerts are about. A Mayday with only a unit may be any of it inside.
 * @param {Alert[]} alerts
 * @param {Board} board
 */
export function membersIn(alerts, board) {
  return board.members.filter(({ id, unit, status }) =>
    alerts.some((alert) => {
      const mayday = maydayOf(alert, board);
      if (!mayday) return alert.about === "member" && alert.subject === id;
      return mayday.member ? mayday.member === id : mayday.unit === unit && status === "inside";
    }),
  );
}

/**
 * @param {Cause} cause
 * @param {Board} board
 * @returns {{headline: string, named: string[], lesser: string[]}} `named` has whoever the
 * headline only counts, and `lesser` the alerts that it leaves out.
 */
export function subjects(cause, board) {
  const { leads, alerts, crew } = cause;
  const led = new Set(leads.map((alert) => alert.name));
  const kinds = [...new Set(alerts.map((alert) => alert.kind))].slice(1).map((kind) => {
    const all = alerts.filter((alert) => alert.kind === kind);
    return { kind, others: all.filter((a) => a.about !== "unit" && !led.has(a.name)) };
  });
  const loud = kinds.filter(({ others }) => others[0]?.priority === "emergency");
  /** @param {(typeof kinds)[0]} part */
  const sentence = ({ kind, others }) =>
    `${title(kind, board)}${others.length ? `: ${names(others, board)}` : ""}.`;
  const lesser = kinds.filter((part) => !loud.includes(part)).map(sentence);

  if (loud.length || leads.length > MOST_NAMES) {
    const all = [{ kind: leads[0].kind, others: leads }, ...loud];
    const counts = all.map(
      ({ kind, others }) => `${others.length} ${title(kind, board).toLowerCase()}`,
    );
    return { headline: dotted(counts.join(", "), crew), named: all.map(sentence), lesser };
  }
  const mayday = maydayOf(leads[0], board);
  const maybe = mayday && !mayday.member ? membersIn(leads, board) : [];
  const named = maybe.length
    ? [`Inside: ${maybe.map((m) => shortName(m, board, false)).join(", ")}.`]
    : [];
  return { headline: headline(cause, board), named, lesser };
}

/**
 * @param {Cause} cause
 * @param {Board} board
 */
function headline({ leads, crew }, board) {
  const [first] = leads;
  const mayday = maydayOf(first, board);
  if (mayday) return dotted(mayday.name, mayday.unit) || unknownCaller(mayday);
  if (first.about === "hub") return "Hub";
  if (first.name === "incident") return "All units";
  if (leads.length > 1) return dotted(names(leads, board), crew);
  if (first.about === "station") return door(first.name);
  return dotted(called(first.name, board), first.name !== crew && crew);
}

/**
 * @param {Alert[]} alerts
 * @param {Board} board
 */
function names(alerts, board) {
  const each = alerts.map(({ about, subject, name }) => {
    const member = about === "member" && board.members.find((it) => it.id === subject);
    return member ? shortName(member, board, false) : about === "station" ? door(name) : name;
  });
  return each.join(", ");
}

/**
 * A station's button gives its door as the subject, and nothing else is known.
 * @param {Mayday} mayday
 */
export function unknownCaller({ subject, location }) {
  return subject.startsWith("Door ") && location ? `Button at ${subject}` : "Caller not known";
}

/**
 * @param {Alert} alert
 * @param {Board} board
 */
export function maydayOf({ kind, subject }, board) {
  return board.maydays.find((mayday) => kind === "mayday" && mayday.subject === subject);
}
