// Crews with anyone inside or missing get a card with countdowns. The rest are listed beside them.

/** @import { Alert, Board, Member } from "./types.js" */
import { h } from "./dom.js";
import { called, clock, door, duration, MARKS, ms } from "./words.js";

/** @typedef {{id: string, members: Member[], inside: number, atRisk: boolean}} Crew */

/**
 * Built from the members themselves, so that nobody inside can be left off.
 * @param {Board} board
 * @returns {Crew[]}
 */
export function crewsOf(board) {
  /** @type {Map<string, Member[]>} */
  const byUnit = new Map(board.units.map((unit) => [unit.id, []]));
  for (const member of board.members) {
    byUnit.set(member.unit, [...(byUnit.get(member.unit) ?? []), member]);
  }
  return [...byUnit].map(([id, members]) => {
    const inside = countInside(members);
    return {
      id,
      members,
      inside,
      atRisk: inside > 0 || members.some((m) => m.missing || m.mayday),
    };
  });
}

/**
 * @param {string} id
 * @param {Board} board
 */
export function crewName(id, board) {
  const place = [...board.units, ...board.responding].find((unit) => unit.id === id)?.assignment;
  return called(id, board) + (place ? ` · ${called(place, board)}` : "");
}

/** @param {Member[]} members */
export function countInside(members) {
  return members.filter((member) => member.status === "inside").length;
}

/**
 * @param {Board} board
 * @param {number} now
 */
export function insideCards(board, now) {
  const crews = crewsOf(board).filter((crew) => crew.atRisk);
  if (!crews.length) return [nobodyInside(board)];
  return crews.map((crew) =>
    h(
      "article",
      { class: "card crew", "data-key": crew.id },
      h(
        "h2",
        {},
        crewName(crew.id, board),
        h("small", {}, `${crew.inside} of ${crew.members.length} inside`),
      ),
      ...crew.members.filter((m) => m.status === "inside").map((m) => insideRow(m, board, now)),
      ...crew.members.filter((m) => m.status !== "inside").map((m) => outsideRow(m, board)),
    ),
  );
}

/**
 * @param {Member} member
 * @param {Board} board
 */
export function outsideRow(member, board) {
  if (member.missing || member.mayday) return missingRow(member, board);
  const crewAt = board.units.find((unit) => unit.id === member.unit)?.assignment;
  let note = member.exited_at ? `out ${clock(ms(member.exited_at))}` : "outside";
  if (member.stays_outside) note = "stays outside";
  if (member.unconfirmed && !member.exited_at) note = "unconfirmed";
  if (member.place !== crewAt) note = `in ${called(member.place, board)}`;
  if (member.unfit) note = "held as unfit";
  return h(
    "div",
    { class: "row outside", "data-key": member.id, "data-member": member.id },
    h("span", { class: "name" }, swatch(member), member.name),
    h("span", { class: "note" }, note),
  );
}

/**
 * Someone in trouble with no entry on record may be anywhere, so is never called outside.
 * @param {Member} member
 * @param {Board} board
 */
function missingRow(member, board) {
  return h(
    "div",
    { class: "row lost emergency", "data-key": member.id, "data-member": member.id },
    h("span", { class: "name" }, `${MARKS.emergency} ${member.name}`),
    h("span", {}, `${member.missing ? "missing" : board.words.mayday}, not tapped in`),
  );
}

/** @param {Member} member */
function swatch({ colour }) {
  return colour && h("i", { class: "tag", "data-colour": colour, title: `${colour} tag` });
}

/**
 * @param {Member} member
 * @param {Board} board
 * @param {number} now
 */
function insideRow(member, board, now) {
  const left = ms(member.due_at) - now;
  const limit = (member.limit_s ?? 0) * 1000;
  const worst = board.alerts.find((a) => a.about === "member" && a.subject === member.id);
  // The clock alone is enough to turn a row red, so that it still does with no contact.
  const priority = left <= 0 ? "emergency" : trouble(worst);
  const notes = [
    member.gauge && `${member.gauge.pressure} ${member.gauge.unit}`,
    member.approximate && "entry time uncertain",
    member.exit_in_doubt && "OUT tap may predate entry",
  ];
  const mayAccount = board.role === "command";
  return h(
    mayAccount ? "button" : "div",
    {
      class: `row inside ${priority ?? ""}`,
      "data-key": member.id,
      "data-member": member.id,
      "data-name": member.name,
      "data-action": mayAccount && "account",
    },
    h(
      "span",
      { class: "name" },
      swatch(member),
      priority ? `${MARKS[priority]} ${member.name}` : member.name,
      h("small", {}, [door(member.door), ...notes.filter(Boolean)].join(" · ")),
    ),
    h("progress", { max: limit, value: Math.round(limit - left), "aria-hidden": "true" }),
    h("span", { class: "time" }, left > 0 ? `${duration(left)} left` : `+${duration(-left)} over`),
  );
}

/** @param {Alert | undefined} alert */
function trouble(alert) {
  return alert && alert.priority !== "advisory" ? alert.priority : null;
}

/** @param {Board} board */
function nobodyInside(board) {
  const watching = board.stations.some((station) => station.online);
  const deaf = board.alerts.some(
    (a) => ["hub", "station"].includes(a.about) || a.kind === "late_entry",
  );
  let advice = board.incident ? "" : "The first tap opens an incident.";
  if (!watching || deaf) advice = "A door may not be reporting: check the stations.";
  if (!board.stations.length) advice = "No station yet. On the hub: allout hub station add A";
  return h(
    "div",
    { class: "empty" },
    h("h2", {}, board.incident ? "Nobody is tapped in" : "No incident is open"),
    h("p", {}, advice),
  );
}
