// The hot zone: a passport for each crew, under its division or group.

/** @import { Attributes, Board, Member, View } from "../types.js" */
/** @import { Crew } from "./crews.js" */
/** @import { Card, Section, Size } from "./fit.js" */
import { h } from "../kit/dom.js";
import { called, door, dotted, duration, MARKS, ms, title } from "../kit/words.js";
import { atRisk, countInside, hotPlaces, unitTrouble } from "./crews.js";
import { fit, GAP, HEADING } from "./fit.js";
import { marks, shortName, swatch, timeLeft, trouble, whereabouts } from "./members.js";

/**
 * What a live board adds to a past one.
 * @typedef {object} Handles
 * @property {(unit: string) => Attributes} unit Makes a passport a button.
 * @property {(place: string) => View} place Lies over a place's heading.
 */

/** @typedef {{board: Board, now: number, size: Size, handles?: Handles}} Drawing */

/**
 * @param {Board} board
 * @param {number} now
 * @param {{width: number, height: number, spare?: number}} room In rem. `spare` is left free if it can be.
 * @param {Handles} [handles]
 */
export function hotZone(board, now, room, handles) {
  const places = hotPlaces(board);
  if (!places.length) return null;
  const { width, height, spare = 0 } = room;
  const roomy = fit(places, width, height - spare);
  const { size, columns, fits } = roomy.fits || !spare ? roomy : fit(places, width, height);
  const heights = { head: size.head, row: size.row, rest: size.rest, gap: GAP, heading: HEADING };
  const style = Object.fromEntries(Object.entries(heights).map(([k, v]) => [`--${k}`, `${v}rem`]));
  const drawing = { board, now, size, handles };
  return [
    h(
      "div",
      { class: `columns ${size.name}`, style },
      columns.map((sections) =>
        h(
          "div",
          {},
          sections.map((it) => section(it, drawing)),
        ),
      ),
    ),
    !fits && h("p", { class: "overflow" }, "▼ More crews below: scroll, or use Find"),
  ];
}

/**
 * @param {Section} section
 * @param {Drawing} drawing
 */
function section({ place, cards, continued }, drawing) {
  const { board, size, handles } = drawing;
  const supervisor = board.command?.places.find((it) => it.name === place.name)?.supervisor;
  const inside = countInside(place.crews.flatMap((crew) => crew.members));
  const name = called(place.name, board) || "No assignment";
  const count = size.name === "tiny" ? `${inside} in` : `${inside} inside`;
  return h(
    "section",
    { key: place.name, class: "place", "data-place": place.name },
    h(
      "h2",
      { onclick: touchTarget },
      h("span", {}, dotted(name, !continued && supervisor?.name)),
      " ",
      h("span", {}, continued ? "cont." : count),
    ),
    place.name && handles?.place(place.name),
    cards.map((card) => passport(card, drawing)),
  );
}

/**
 * A heading stands for the button that lies over it, while there is one.
 * @param {MouseEvent} event
 */
function touchTarget({ currentTarget: heading }) {
  const target = heading instanceof Element && heading.parentElement?.querySelector(".target");
  if (target instanceof HTMLElement && !target.ariaDisabled) target.click();
}

/**
 * The whole passport is one button, so that rows can shrink and the target cannot.
 * @param {Card} card
 * @param {Drawing} drawing
 */
function passport({ crew, members, last, height }, drawing) {
  const { board, size, handles } = drawing;
  const others = last && size.rest ? crew.members.filter((m) => !atRisk(m)) : [];
  const unlisted = others.filter((member) => !members.includes(member));
  const outside = `${unlisted.length} outside: ${unlisted.map((m) => shortName(m, board, false)).join(", ")}`;
  const attributes = { key: crew.id, class: "passport", "data-unit": crew.id };
  return h(
    handles ? "button" : "div",
    { ...attributes, style: { height: `${height}rem` }, ...handles?.unit(crew.id) },
    head(crew, drawing),
    members.map((m) => (atRisk(m) ? insideRow(m, drawing) : outsideRow(m, board))),
    unlisted.length > 0 && h("span", { class: "row outside" }, h("span", {}, outside)),
  );
}

/**
 * @param {Crew} crew
 * @param {Drawing} drawing
 */
function head(crew, { board, now, size }) {
  const alert = unitTrouble(crew.id, board);
  const count = size.outside === "count" && `${countInside(crew.members)}/${crew.members.length}`;
  const note = alert && size.name === "large" ? title(alert.kind, board) : crew.unit?.task;
  return h(
    "span",
    { class: `head ${alert?.priority ?? ""}` },
    h("strong", {}, alert && `${MARKS[alert.priority]} `, called(crew.id, board)),
    h("span", { class: "task" }, ` ${count || note || ""} `),
    h("span", { class: "heard" }, lastContact(crew, now, size.name === "tiny")),
  );
}

/**
 * @param {Crew} crew
 * @param {number} now
 * @param {boolean} brief
 */
export function lastContact({ unit, members }, now, brief = false) {
  const calls = Math.max(0, ...members.map((member) => member.unanswered));
  if (calls) return `${brief ? "" : "no answer "}×${calls}`;
  if (unit?.heard_at) return `${brief ? "" : "heard "}${duration(now - ms(unit.heard_at))}`;
  return brief ? "" : "not heard";
}

/**
 * @param {Member} member
 * @param {Drawing} drawing
 */
function insideRow(member, { board, now, size }) {
  const wrong = trouble(member, board, now);
  const large = size.name === "large";
  const inside = member.status === "inside";
  const used = 1 - (ms(member.due_at) - now) / ((member.limit_s ?? 0) * 1000);
  const style = { "--used": `${Math.round(100 * Math.min(1, Math.max(0, used)))}%` };
  const gauge = member.gauge && `${member.gauge.pressure} ${member.gauge.unit}`;
  const word = wrong?.word || (large && gauge);
  return h(
    "span",
    {
      key: member.id,
      class: `row ${inside ? "inside" : "unsure"} ${wrong?.priority ?? ""}`,
      "data-member": member.id,
    },
    swatch(member),
    h(
      "span",
      { class: "name" },
      wrong && `${MARKS[wrong.priority]} `,
      large ? member.name : shortName(member, board, size.name === "medium" && !word),
    ),
    marks(member, !large),
    h("span", { class: "spacer" }, " ", word && h("span", { class: "word" }, `${word} `)),
    inside && h("span", { class: "door" }, `${large && !word ? door(member.door) : member.door} `),
    inside && !word && h("span", { class: "bar", style }),
    h("span", { class: "time" }, inside ? timeLeft(member, now, !large) : "no entry"),
  );
}

/**
 * @param {Member} member
 * @param {Board} board
 */
function outsideRow(member, board) {
  return h(
    "span",
    { key: member.id, class: "row outside", "data-member": member.id },
    swatch(member),
    h("span", { class: "name" }, member.name),
    marks(member, false),
    h("span", { class: "spacer" }, " "),
    h("span", { class: "note" }, whereabouts(member, board)),
  );
}
