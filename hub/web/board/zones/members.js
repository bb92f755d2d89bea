// How a member is written wherever they appear: name, marks, state and trouble.

/** @import { Board, Member, Priority } from "../types.js" */
import { h } from "../kit/dom.js";
import { called, clock, door, dotted, duration, MARKS, ms, title } from "../kit/words.js";
import { choices } from "../link/lookups.js";

/** @type {[RegExp, string][]} */
const RANKS = [
  [/chief/i, "Ch"],
  [/^capt/i, "Cpt"],
  [/^(lieut|lt\b)/i, "Lt"],
  [/^prob/i, "Prob"],
];

/** @type {WeakMap<Member[], string[]>} */
const namesTaken = new WeakMap();

/**
 * The worst that is wrong with a member. The clock alone is enough, so it shows with no contact.
 * @param {Member} member
 * @param {Board} board
 * @param {number} now
 * @returns {{priority: Priority, word: string} | null}
 */
export function trouble(member, board, now) {
  if (member.mayday) return { priority: "emergency", word: board.words.mayday };
  if (member.missing) return { priority: "emergency", word: "Missing" };
  const left = ms(member.due_at) - now;
  if (left <= 0) return { priority: "emergency", word: "" };
  const warning = board.alerts.find(
    (a) => a.about === "member" && a.subject === member.id && a.priority === "warning",
  );
  if (warning && warning.kind !== "time_warning") {
    return { priority: "warning", word: title(warning.kind, board) };
  }
  return warning || left <= choices().warn_s * 1000 ? { priority: "warning", word: "" } : null;
}

/**
 * @param {Member} member
 * @param {number} now
 * @param {boolean} brief
 */
export function timeLeft({ due_at, approximate }, now, brief = false) {
  const left = ms(due_at) - now;
  const [time, word] = left > 0 ? [duration(left), "left"] : [`+${duration(-left)}`, "over"];
  return `${approximate ? "~" : ""}${time}${brief ? "" : ` ${word}`}`;
}

/**
 * Where someone is who is not inside.
 * @param {Member} member
 * @param {Board} board
 */
export function whereabouts(member, board) {
  if (member.missing || member.mayday) return "not tapped in";
  if (member.unfit) return "held as unfit";
  const crewAt = board.units.find((unit) => unit.id === member.unit)?.assignment ?? null;
  if (member.place !== crewAt) return `in ${called(member.place, board)}`;
  if (member.exited_at) return `out ${clock(ms(member.exited_at))}`;
  if (member.unconfirmed) return "unconfirmed";
  return member.stays_outside ? "stays outside" : "outside";
}

/**
 * A member's name over their state, and the class that colours both.
 * @param {Member} member
 * @param {Board} board
 * @param {number} now
 */
export function summary(member, board, now) {
  const wrong = trouble(member, board, now);
  const state =
    member.status === "inside"
      ? [h("b", {}, timeLeft(member, now)), ` · ${dotted(wrong?.word, door(member.door))}`]
      : dotted(wrong?.word, whereabouts(member, board));
  return {
    tone: wrong?.priority ?? "",
    lines: [
      h("span", {}, wrong && `${MARKS[wrong.priority]} `, member.name),
      " ",
      h("small", {}, state, member.self_declared && " · self-declared"),
    ],
  };
}

/**
 * What they may do, where it is not the usual: an interior firefighter has no mark.
 * @param {Member} member
 * @param {boolean} brief
 */
export function marks({ rank, interior, exit_in_doubt, self_declared }, brief) {
  const officer = RANKS.find(([pattern]) => pattern.test(rank ?? ""));
  return [
    !brief && officer && mark(officer[1], rank ?? ""),
    self_declared && mark("SELF", "Self-declared: known only by what their tag says"),
    interior === false && mark("EXT", "Exterior only"),
    interior === null && mark("?", "Qualification not known"),
    exit_in_doubt && mark("OUT?", "An OUT tap may predate this entry"),
  ];
}

/** @param {Member} member */
export function swatch({ colour }) {
  return colour && h("i", { class: "tag", "data-colour": colour, title: `${colour} tag` });
}

/**
 * "Rosa Lindqvist" as "R. Lindqvist" or "Lindqvist", so long as it fits nobody else on scene.
 * @param {Member} member
 * @param {Board} board
 * @param {boolean} initial
 */
export function shortName(member, board, initial) {
  const taken = namesTaken.get(board.members) ?? board.members.flatMap(shortForms);
  namesTaken.set(board.members, taken);
  const forms = shortForms(member).slice(initial ? 1 : 0);
  return forms.find((name) => taken.indexOf(name) === taken.lastIndexOf(name)) ?? member.name;
}

/** @param {Member} member */
function shortForms({ id, name, self_declared }) {
  if (id.startsWith("tag:") && !self_declared) return [`…${id.slice(-6)}`, `Tag …${id.slice(-6)}`];
  const words = name.split(/[\s,]+/);
  if (words.length < 2 || /\d/.test(name)) return [];
  const [first, last] = name.includes(",")
    ? name.split(/\s*,\s*/).reverse()
    : [words[0], words.slice(1).join(" ")];
  return first && last ? [last, `${[...first][0]}. ${last}`] : [];
}

/**
 * @param {string} text
 * @param {string} meaning
 */
function mark(text, meaning) {
  return h("abbr", { key: text, title: meaning }, text);
}
