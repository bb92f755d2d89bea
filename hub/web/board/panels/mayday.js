// A Mayday's two forms: details that must be typed, and resolving it.

/** @import { Mayday } from "../types.js" */
import { unknownCaller } from "../alarm/subjects.js";
import { app, memberOf } from "../app.js";
import { h } from "../kit/dom.js";
import { form } from "../kit/form.js";
import { officerField } from "./options.js";

const ENDINGS = ["Rescued, and outside", "Got out unaided", "Found, and safe", "False alarm"];

/** @param {Mayday} mayday */
export function caller(mayday) {
  return mayday.name ?? mayday.unit ?? unknownCaller(mayday);
}

/**
 * Only what is typed is sent, so it undoes nothing that another tablet has added.
 * @param {Mayday} mayday
 */
export function typedPanel(mayday) {
  const who = [
    { name: "unit", label: "Unit" },
    { name: "member", label: "Name" },
  ];
  return form({
    title: "Details",
    fields: [
      { name: "location", label: "Location" },
      ...(mayday.member ? [] : who),
      { name: "air", label: "Air" },
      { name: "needs", label: "Needs" },
    ],
    submit: "Add them",
    stale: () => isOver(mayday),
    order: (answers) => ({ do: "update_mayday", subject: mayday.subject, ...answers }),
    said: "Details added",
  });
}

/** @param {Mayday} mayday */
export function resolvePanel(mayday) {
  const inside = () => memberOf(mayday.member)?.status === "inside";
  return form({
    title: `Resolve: ${caller(mayday)}`,
    about: () => inside() && h("p", {}, "They stay shown inside until they are out by name."),
    fields: [
      officerField(),
      { name: "reason", label: "How it ended", options: ENDINGS, typed: true, needed: true },
    ],
    stale: () => isOver(mayday),
    order: (answers) => ({ do: "resolve_mayday", subject: mayday.subject, ...answers }),
    said: `${app.board.words.mayday} resolved`,
  });
}

/**
 * A new Mayday can have the subject of one that was resolved while its form was open.
 * @param {Mayday} mayday
 */
function isOver({ subject, called_at }) {
  const { maydays, words } = app.board;
  const open = maydays.some((it) => it.subject === subject && it.called_at === called_at);
  return open ? "" : `Not sent: that ${words.mayday} has been resolved already.`;
}
