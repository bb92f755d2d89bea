// Lays passports out in columns, as large as they can be with everyone inside on the screen.
// Sizes are in rem. The style sheet takes its heights from here, so the arithmetic holds.

/** @import { Member } from "../types.js" */
/** @import { Crew, Place } from "./crews.js" */
import { atRisk } from "./crews.js";

/**
 * @typedef {object} Size
 * @property {"large" | "medium" | "small" | "tiny"} name
 * @property {number} width The least for a column.
 * @property {number} head
 * @property {number} row For someone inside.
 * @property {number} rest For someone outside, or for the one line that lists them.
 * @property {"rows" | "line" | "count"} outside
 */

/** @typedef {{crew: Crew, members: Member[], first: boolean, last: boolean, height: number}} Card */
/** @typedef {{place: Place, cards: Card[], continued: boolean}} Section */

/** @type {Size[]} */
const SIZES = [
  { name: "large", width: 26, head: 2.75, row: 2.75, rest: 2, outside: "rows" },
  { name: "large", width: 26, head: 2.5, row: 2.25, rest: 1.625, outside: "line" },
  { name: "medium", width: 18.5, head: 2.25, row: 2.125, rest: 1.5, outside: "rows" },
  { name: "medium", width: 18.5, head: 2, row: 1.875, rest: 1.375, outside: "line" },
  { name: "small", width: 14, head: 1.875, row: 1.625, rest: 1.25, outside: "line" },
  { name: "small", width: 14, head: 1.625, row: 1.375, rest: 0, outside: "count" },
  { name: "tiny", width: 11, head: 1.5, row: 1.25, rest: 0, outside: "count" },
  { name: "tiny", width: 11, head: 1.25, row: 1.125, rest: 0, outside: "count" },
];
const WHEN_SCROLLING = SIZES[3];

export const GAP = 0.375;
export const HEADING = 1.25;
const LEAST_CARD = 3;
const PHONE = 30;

/**
 * @param {Place[]} places
 * @param {number} width
 * @param {number} height Infinity where the page scrolls anyway.
 * @returns {{size: Size, columns: Section[][], fits: boolean}}
 */
export function fit(places, width, height) {
  for (const size of Number.isFinite(height) ? SIZES : []) {
    // On a phone, scrolling beats the smallest print.
    if (width < PHONE && size.name === "tiny") break;
    const columns = width >= size.width && arrange(places, size, width, height);
    if (columns) return { size, columns, fits: true };
  }
  const columns = arrange(places, WHEN_SCROLLING, width, Number.POSITIVE_INFINITY) ?? [];
  return { size: WHEN_SCROLLING, columns, fits: !Number.isFinite(height) };
}

/**
 * Columns as even as they can be, with each place kept in one of them if there is room.
 * @param {Place[]} places
 * @param {Size} size
 * @param {number} width
 * @param {number} height
 */
function arrange(places, size, width, height) {
  const count = Math.max(1, Math.floor((width + GAP) / (size.width + GAP)));
  const sections = places.map((place) => {
    const cards = place.crews.flatMap((crew) => cardsOf(crew, size, height));
    return { place, cards, continued: false };
  });
  const total = sections.reduce((sum, section) => sum + heightOf(section.cards), 0);
  for (const whole of Number.isFinite(height) ? [true, false] : [false]) {
    for (let limit = Math.min(total / count, height); ; limit = Math.min(limit + 1, height)) {
      const columns = pack(sections, limit, whole);
      if (columns && columns.length <= count) {
        return Array.from({ length: count }, (_, index) => columns[index] ?? []);
      }
      if (limit >= height) break;
    }
  }
  return null;
}

/**
 * @param {Section[]} sections
 * @param {number} limit
 * @param {boolean} whole
 */
function pack(sections, limit, whole) {
  /** @type {Section[][]} */
  const columns = [[]];
  let used = 0;
  for (const { place, cards } of sections) {
    /** @type {Section | null} */
    let open = null;
    for (const piece of whole ? [cards] : cards.map((card) => [card])) {
      if (heightOf(piece) > limit) return null;
      if (used + heightOf(piece) - (open ? HEADING + GAP : 0) > limit) {
        columns.push([]);
        used = 0;
        open = null;
      }
      if (!open) {
        open = { place, cards: [], continued: piece[0] !== cards[0] };
        columns[columns.length - 1].push(open);
        used += HEADING + GAP;
      }
      open.cards.push(...piece);
      used += heightOf(piece) - HEADING - GAP;
    }
  }
  return columns;
}

/**
 * Under one heading.
 * @param {Card[]} cards
 */
function heightOf(cards) {
  return cards.reduce((sum, card) => sum + card.height + GAP, HEADING + GAP);
}

/**
 * One card, unless the crew is too long for a column.
 * @param {Crew} crew
 * @param {Size} size
 * @param {number} height
 * @returns {Card[]}
 */
function cardsOf(crew, size, height) {
  const anyAtRisk = crew.members.some(atRisk);
  const listed = crew.members.filter((m) => atRisk(m) || (anyAtRisk && size.outside === "rows"));
  const hasLine = size.outside !== "count" && listed.length < crew.members.length;
  const room = height - HEADING - 2 * GAP - size.head - size.rest;
  const most = Math.max(1, Math.min(listed.length, Math.floor(room / size.row)));
  const parts = Math.max(1, Math.ceil(listed.length / most));
  return Array.from({ length: parts }, (_, part) => {
    const members = listed.slice(part * most, (part + 1) * most);
    const last = part === parts - 1;
    const rows = members.reduce((sum, m) => sum + (atRisk(m) ? size.row : size.rest), 0);
    const tall = size.head + rows + (last && hasLine ? size.rest : 0);
    return { crew, members, first: part === 0, last, height: Math.max(LEAST_CARD, tall) };
  });
}
