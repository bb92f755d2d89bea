// Finds a unit or a member. It filters nothing on the board, so it can hide nobody.

/** @import { Panel } from "../types.js" */
import { app, memberOf, stackPanel } from "../app.js";
import { button, group, textBox, twoLines } from "../kit/controls.js";
import { flatten, h } from "../kit/dom.js";
import { called, dotted, matches } from "../kit/words.js";
import { roster } from "../link/lookups.js";
import { countInside, crewsOf } from "../zones/crews.js";
import { memberPanel } from "./member.js";
import { memberButton, unitPanel } from "./unit.js";

const MOST_FOUND = 40;

/** @returns {Panel} */
export function findPanel() {
  const view = { sought: "" };
  const seek = (/** @type {string} */ sought) => Object.assign(view, { sought });
  return {
    title: "Find",
    body() {
      const results = flatten(found(view.sought.trim()));
      return [
        textBox("Name, unit or place", view.sought, seek, { type: "search", "data-first": true }),
        results.length ? results : h("p", {}, "Nothing matches."),
      ];
    },
  };
}

/** @param {string} sought */
function found(sought) {
  const { board } = app;
  const units = crewsOf(board)
    .filter(({ id, place }) => matches(`${called(id, board)} ${called(place, board)}`, sought))
    .map(({ id, place, members }) => {
      const inside = countInside(members);
      const label = twoLines(
        called(id, board),
        dotted(inside && `${inside} in`, called(place, board)),
      );
      return button(label, () => stackPanel(unitPanel(id)), { key: id });
    });
  if (!sought) return group("Units", units);
  const members = board.members.filter((member) => matches(`${member.name} ${member.id}`, sought));
  const absent = roster()
    .members.filter(
      (member) => matches(`${member.name} ${member.id}`, sought) && !memberOf(member.id),
    )
    .slice(0, MOST_FOUND)
    .map(({ id, name, unit }) =>
      button(twoLines(name, unit), () => stackPanel(memberPanel(id)), { key: id }),
    );
  return [
    group("Units", units),
    group("On scene", members.map(memberButton), "wide"),
    group("Not on scene", absent, "wide"),
  ];
}
