// Everything that can be done to one unit. Touching its passport opens this.

/** @import { Member, Panel } from "../types.js" */
import { app, crewOf, stackPanel, unitOf } from "../app.js";
import { button, group, orderButton, panelButton, toggle } from "../kit/controls.js";
import { h } from "../kit/dom.js";
import { form } from "../kit/form.js";
import { called, door, dotted } from "../kit/words.js";
import { doorLine } from "../screens/door.js";
import { maydayButton } from "../screens/mayday.js";
import { atRisk, STANDING } from "../zones/crews.js";
import { lastContact } from "../zones/hot.js";
import { summary } from "../zones/members.js";
import { limitPanel } from "./air.js";
import { crewPanel } from "./arrivals.js";
import { memberPanel } from "./member.js";
import { crews, doors, places, workPlaces } from "./options.js";
import { contactButtons, progressPanel } from "./radio.js";

const TASKS = [
  "Fire attack",
  "Backup line",
  "Primary search",
  "Secondary search",
  "Ventilation",
  "Water supply",
  "Utilities",
  "Overhaul",
];
const PLACES_OFFERED = 11;

/**
 * @param {string} id
 * @returns {Panel}
 */
export function unitPanel(id) {
  // Fixed as it opens, so that no place moves when another tablet brings one into use.
  const offered = [...STANDING.slice(0, 3), ...workPlaces()].slice(0, PLACES_OFFERED);
  return { title: called(id, app.board), unit: id, body: () => body(id, offered) };
}

/**
 * @param {string} unit
 * @param {string} to
 * @param {string} label
 * @param {import("../types.js").Attributes} attributes
 */
export function assignButton(unit, to, label, attributes) {
  const here = unitOf(unit);
  const order = { do: "assign", unit, to, task: here?.assignment === to ? here.task : undefined };
  return orderButton(label, order, `${unit} assigned to ${called(to, app.board)}`, attributes);
}

/**
 * @param {string} id
 * @param {string[]} offered
 */
function body(id, offered) {
  const { board, now } = app;
  const unit = unitOf(id);
  if (!unit) return h("p", {}, "It is no longer on the board.");
  const members = crewOf(id);
  const responding = unit.status === "responding";
  const about = dotted(
    responding && "Responding",
    called(unit.assignment, board) || "No assignment",
    unit.task,
    unit.agency,
    unit.limit_s && `limit ${unit.limit_s / 60} min`,
    !responding && lastContact({ id, unit, members, place: "" }, now),
  );
  const arrive = { do: "check_in", unit: id };
  return [
    h("div", { class: "about" }, h("p", {}, about), !responding && maydayButton({ unit: id })),
    group("", members.map(memberButton), "wide"),
    group(
      "Radio and door",
      responding
        ? orderButton("On scene now", arrive, `${id} checked in`, { class: "primary" })
        : [
            contactButtons({ unit: id }, id),
            panelButton("Going in", "enter", () => goingInPanel(id)),
            panelButton("Coming out", "exit", () => comingOutPanel(id)),
          ],
    ),
    group("Assign to", [
      offered.map((place) => {
        const chosen = { "aria-pressed": String(place === unit.assignment) };
        return assignButton(id, place, called(place, board), chosen);
      }),
      panelButton("Elsewhere", "assign", () => elsewherePanel(id)),
    ]),
    group("More", [
      unit.assignment && panelButton("Task", "assign", () => taskPanel(id)),
      panelButton("Crew", "check_in", () => crewPanel(id)),
      !responding && [
        panelButton("Progress report", "report_can", () => progressPanel(id)),
        panelButton("Time limit", "set_limit", () => limitPanel(id)),
        panelButton("Merge", "merge_crews", () => mergePanel(id)),
      ],
      panelButton(responding ? "Cancel it" : "Release", "check_out", () => releasePanel(id)),
    ]),
  ];
}

/** @param {Member} member */
export function memberButton(member) {
  const { tone, lines } = summary(member, app.board, app.now);
  const attributes = { key: member.id, class: tone, "data-member": member.id };
  return button(lines, () => stackPanel(memberPanel(member.id)), attributes);
}

/**
 * As a ring on an IN pad: all go in, but for those marked as staying outside.
 * @param {string} unit
 */
function goingInPanel(unit) {
  const outside = crewOf(unit).filter((member) => member.status !== "inside");
  return form({
    title: `${unit} going in`,
    fields: [
      {
        name: "members",
        label: "Who goes in",
        options: outside.map(({ id, name }) => [id, name]),
        value: outside.filter((member) => !member.stays_outside).map((member) => member.id),
        many: true,
        needed: true,
        shape: "wide",
      },
      {
        name: "door",
        label: "By which door",
        options: doors().map((it) => [it, door(it)]),
        typed: true,
        needed: true,
      },
    ],
    order: ({ members, door }) =>
      members.map((/** @type {string} */ member) => ({ do: "enter", member, door })),
    said: `${unit} is in`,
  });
}

/**
 * No button takes a whole crew out: each comes out by name.
 * @param {string} unit
 * @returns {Panel}
 */
function comingOutPanel(unit) {
  const first = crewOf(unit).find(atRisk)?.door ?? "";
  const by = { door: doors().includes(first) ? first : doors()[0] };
  return {
    title: `${unit} coming out`,
    body: () => [
      group(
        "By which door",
        doors().map((name) =>
          toggle(door(name), name === by.door, () => Object.assign(by, { door: name })),
        ),
      ),
      group(
        "Touch OUT for each one that you see",
        crewOf(unit).map((member) => doorLine(member, by.door)),
        "list",
      ),
    ],
  };
}

/** @param {string} unit */
function elsewherePanel(unit) {
  return form({
    title: `Assign ${unit}`,
    fields: [{ name: "to", label: "Place", options: places(), typed: true, needed: true }],
    order: ({ to }) => ({ do: "assign", unit, to }),
    said: `${unit} assigned`,
  });
}

/** @param {string} unit */
function taskPanel(unit) {
  return form({
    title: `${unit}'s task`,
    fields: [{ name: "task", label: "Task", options: TASKS, typed: true, needed: true }],
    order: ({ task }) => ({ do: "assign", unit, to: unitOf(unit)?.assignment, task }),
    said: `${unit} has its task`,
  });
}

/** @param {string} unit */
function mergePanel(unit) {
  return form({
    title: `Merge ${unit}`,
    fields: [{ name: "into", label: "Into", options: crews(unit), typed: true, needed: true }],
    order: ({ into }) => ({ do: "merge_crews", unit, into }),
    said: `${unit} merged`,
  });
}

/** @param {string} unit */
function releasePanel(unit) {
  return form({
    title: `Release ${unit}?`,
    about: () => h("p", {}, "It leaves the board with all of its crew."),
    submit: "Release it",
    order: () => ({ do: "check_out", unit }),
    said: `${unit} released`,
  });
}
