// Who commands, who holds which post, and to what end.

/** @import { Command } from "../types.js" */
import { app } from "../app.js";
import { h } from "../kit/dom.js";
import { form } from "../kit/form.js";
import { choices } from "../link/lookups.js";
import { leaders, workPlaces } from "./options.js";

const OBJECTIVES = [
  "Rescue",
  "Protect exposures",
  "Confine the fire",
  "Extinguish",
  "Ventilate",
  "Salvage",
  "Overhaul",
];
const CHANNELS = ["Tac 1", "Tac 2", "Tac 3", "Tac 4"];
const POSTS = ["Side A", "Side B", "Side C", "Side D"];

/** @param {Command} command */
export function establishPanel({ name, post, channel, commander }) {
  const named = app.board.incident?.named;
  /** @type {import("../kit/form.js").Field[]} */
  const who = [
    { name: "commander", label: "Commander", options: leaders(), typed: true, shape: "wide" },
  ];
  return form({
    title: "Establish command",
    fields: [
      { name: "name", label: "Name, such as the street", value: name },
      { name: "channel", label: "Channel", options: CHANNELS, value: channel, typed: true },
      { name: "post", label: "Command post", options: POSTS, value: post, typed: true },
      ...(commander ? [] : who),
    ],
    submit: "Save",
    order: (answers) => [
      ...(answers.name && !named ? [{ do: "open_incident", name: answers.name }] : []),
      { do: "establish_command", ...answers },
    ],
    said: "Command established",
  });
}

export function transferPanel() {
  return form({
    title: "Transfer command",
    about: () => h("p", {}, "The hub writes the briefing. It is shown under Command."),
    fields: [
      { name: "briefing", label: "Anything to add to it" },
      { name: "to", label: "To", options: leaders(), typed: true, needed: true, shape: "wide" },
    ],
    order: (answers) => ({ do: "transfer_command", ...answers }),
    said: "Command transferred. The briefing is under Command.",
  });
}

export function staffPanel() {
  return form({
    title: "Staff",
    fields: [
      {
        name: "post",
        label: "Post",
        options: Object.entries(choices().posts),
        needed: true,
        shape: "wide",
      },
      {
        name: "officer",
        label: "Officer",
        options: [["", "Nobody"], ...leaders()],
        typed: true,
        shape: "wide",
      },
    ],
    order: ({ post, officer }) => ({ do: "appoint", post, officer: officer || undefined }),
    said: "Appointed",
  });
}

export function organizePanel() {
  const places = () => app.board.command?.places ?? [];
  const branches = [...new Set(places().flatMap((place) => place.branch ?? []))];
  return form({
    title: "Supervisors",
    fields: [
      {
        name: "name",
        label: "Division, group or branch",
        options: workPlaces(),
        typed: true,
        needed: true,
      },
      {
        name: "branch",
        label: "Under the branch",
        options: [["", "None"], ...branches],
        typed: true,
      },
      {
        name: "supervisor",
        label: "Supervisor",
        options: [["", "Nobody"], ...leaders()],
        typed: true,
        shape: "wide",
      },
    ],
    submit: "Save",
    order({ name, branch, supervisor }) {
      // The order states a place in full, so whatever was not touched is given again.
      const was = places().find((place) => place.name === name);
      const kept = { branch: branch ?? was?.branch, supervisor: supervisor ?? was?.supervisor?.id };
      return {
        do: "organize",
        name,
        branch: kept.branch || null,
        supervisor: kept.supervisor || null,
      };
    },
    said: "Saved",
  });
}

/** @param {Command} command */
export function objectivesPanel({ objectives }) {
  const options = [...new Set([...objectives, ...OBJECTIVES])];
  return form({
    title: "Objectives",
    fields: [
      { name: "picked", label: "In the order touched", options, value: objectives, many: true },
      { name: "own", label: "Another" },
    ],
    submit: "Save",
    order: ({ picked, own }) => ({
      do: "set_objectives",
      objectives: own ? [...picked, own] : picked,
    }),
    said: "Objectives saved",
  });
}
