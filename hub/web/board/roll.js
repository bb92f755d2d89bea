// The evacuation's muster, and the roll of a PAR in progress.

/** @import { Board } from "./types.js" */
import { h } from "./dom.js";
import { called, door, duration, MARKS, ms } from "./words.js";

/** @type {Record<string, string>} */
const STATES = {
  waiting: "to call",
  no_answer: "no answer: recall",
  mismatch: "differs: recall",
  missing: "names someone missing",
  agrees: "✓ agrees",
};

/**
 * @param {Board} board
 * @param {number} now
 */
export function evacuationBanner(board, now) {
  if (!board.evacuation) return null;
  const { ordered_at, muster, confirmed, unconfirmed } = board.evacuation;
  const names = muster.map(
    (id) =>
      (board.members.find((m) => m.id === id) ?? board.alerts.find((a) => a.subject === id))?.name,
  );
  const doors = [
    unconfirmed.length && `NOT confirmed at ${unconfirmed.map(door).join(", ")}.`,
    confirmed.length && `Sounding at ${confirmed.map(door).join(", ")}.`,
  ];
  return h(
    "article",
    { class: "banner emergency", "data-key": "evacuation", "data-kind": "evacuation" },
    h("h2", {}, `${MARKS.emergency} Evacuation ${duration(now - ms(ordered_at))}`),
    h(
      "div",
      { class: "words" },
      h("strong", {}, names.length ? `${names.length} to account for` : "None shown inside"),
      h("span", {}, [names.length && `${names.join(", ")}.`, ...doors].filter(Boolean).join(" ")),
    ),
  );
}

/** @param {Board} board */
export function rollRows(board) {
  return (board.par?.roll ?? []).map(({ unit, members, state }) =>
    h(
      "div",
      { class: "row", "data-key": unit, "data-roll": unit },
      h("strong", { class: "name" }, `${called(unit, board)} · ${members.length}`),
      h("span", { class: "note" }, unit === board.par?.to_call[0] ? "▸ " : "", STATES[state]),
    ),
  );
}
