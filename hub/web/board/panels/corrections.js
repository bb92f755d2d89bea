// Putting the record right. Nothing is erased: a correction is a new line.

/** @import { Line, Member } from "../types.js" */
import { memberOf } from "../app.js";
import { h } from "../kit/dom.js";
import { form } from "../kit/form.js";
import { clock, dotted, ms } from "../kit/words.js";
import { borrowerField, officerField, reasonField } from "./options.js";

const MISTAKES = ["Wrong tag", "Wrong pad", "Wrong person", "Touched by mistake"];

/** @param {string} unknown The member id of a tag that is not in the roster. */
export function nameTagPanel(unknown) {
  const member = memberOf(unknown);
  return form({
    title: `Whose is tag ${unknown.replace("tag:", "")}?`,
    about: () => [
      member?.self_declared &&
        h("p", { class: "note" }, `It says: ${dotted(member.name, member.unit)}.`),
      h("p", {}, "For someone who is not listed, first add a guest under Check in."),
    ],
    fields: [borrowerField()],
    order: (answers) => ({ do: "name_tag", tag: unknown, ...answers }),
    said: "The tag is named",
  });
}

/**
 * @param {Member} member
 * @param {"entry" | "exit"} last
 */
export function strikeMovePanel({ id, name }, last) {
  const result =
    last === "exit" ? "shown inside again" : "shown outside, unless an earlier entry stands";
  return strikePanel(`Strike ${name}'s last ${last}`, `They will be ${result}.`, {
    member: id,
    last,
  });
}

/** @param {Line} line */
export function strikeLinePanel({ id, at, text }) {
  return strikePanel("Strike this line", `${clock(ms(at), true)} ${text}`, { line: id });
}

/**
 * @param {string} title
 * @param {string} about
 * @param {object} which
 */
function strikePanel(title, about, which) {
  return form({
    title,
    about: () => h("p", { class: "note" }, about),
    fields: [officerField(), reasonField(MISTAKES)],
    submit: "Strike it",
    order: (answers) => ({ do: "strike", ...which, ...answers }),
    said: "Struck",
  });
}
