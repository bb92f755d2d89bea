// Putting the record right. Nothing is erased: a correction is a new line.

/** @import { Line, Member } from "../types.js" */
import { h } from "../kit/dom.js";
import { form } from "../kit/form.js";
import { clock, ms } from "../kit/words.js";
import { officerField, people, reasonField } from "./options.js";

const MISTAKES = ["Wrong tag", "Wrong pad", "Wrong person", "Touched by mistake"];

/** @param {string} [unknown] The member id of an unknown tag. With none, a tag is being lent. */
export function nameTagPanel(unknown) {
  return form({
    title: unknown ? `Whose is tag ${unknown.replace("tag:", "")}?` : "Lend a tag",
    about: () => h("p", {}, "For someone who is not listed, first add a guest under Check in."),
    fields: [
      ...(unknown ? [] : [{ name: "tag", label: "The tag's id", needed: true }]),
      { name: "member", label: "Member", options: people, needed: true, shape: "wide" },
    ],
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
