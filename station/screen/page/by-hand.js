// In or out for someone who has no tag: who, on whose word, and a last look before it is recorded.

import { ask, make, part, remarks, write } from "./kit.js";

/** @import {Person} from "./kit.js" */
/** @typedef {{name: string, id?: string}} Chosen */

const LETTERS = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
// The second half of a double tap would land on whatever has just appeared under the finger.
const SETTLE_MS = 400;

const dialog = /** @type {HTMLDialogElement} */ (part("ask"));
let officer = "";
let settling = 0;

/**
 * @param {(Node | string)[]} label
 * @param {() => void} action
 */
function button(label, action, className = "") {
  return make("button", { type: "button", className, onclick: () => action() }, ...label);
}

/**
 * @param {string} title
 * @param {Node[]} children
 */
function show(title, ...children) {
  const heading = make("h2", { id: "ask-title", tabIndex: -1 }, title);
  const cancel = button(["Cancel"], () => dialog.close());
  dialog.replaceChildren(make("div", { className: "top" }, heading, cancel), ...children);
  dialog.classList.add("settling");
  clearTimeout(settling);
  settling = setTimeout(() => dialog.classList.remove("settling"), SETTLE_MS);
  if (!dialog.open) dialog.show();
  heading.focus();
}

/**
 * A Pi's display has no keyboard, so the page has its own letters.
 * @param {string} title
 * @param {(chosen: Chosen) => void} then
 * @param {boolean} anyName whether a name that the station does not know will do
 */
function choose(title, then, anyName) {
  const field = make("input", {
    ariaLabel: "Name or unit",
    placeholder: "Name or unit",
    maxLength: 80,
  });
  const found = make("div", { className: "found" });

  async function search() {
    const text = field.value.trim();
    try {
      /** @type {{people: Person[], more: number}} */
      const { people, more } = await ask(`/people?q=${encodeURIComponent(text)}`);
      if (text !== field.value.trim()) return;
      const rows = people.map((person) =>
        button([person.name, make("small", {}, remarks(person))], () => then(person)),
      );
      const typed = button([`“${text}”`, make("small", {}, "not on the roster")], () =>
        then({ name: text }),
      );
      const note = more ? `${more} more. Add a letter.` : rows.length ? "" : "Nobody found.";
      found.replaceChildren(...rows, ...(anyName && text ? [typed] : []), make("p", {}, note));
    } catch (error) {
      found.replaceChildren(make("p", { role: "alert" }, /** @type {Error} */ (error).message));
    }
  }

  /** @param {string} text */
  function set(text) {
    field.value = text;
    search();
  }

  /** @param {string} letter */
  const add = (letter) =>
    set(field.value + (/\S$/.test(field.value) ? letter.toLowerCase() : letter));
  const keys = [
    ...LETTERS.map((letter) => button([letter], () => add(letter))),
    button(["Space"], () => add(" "), "wide"),
    button(["Delete"], () => set(field.value.slice(0, -1)), "wide"),
  ];
  field.oninput = search;
  show(
    title,
    make("div", { className: "picker" }, make("div", { className: "keys" }, field, ...keys), found),
  );
  search();
}

/**
 * @param {"in" | "out"} way
 * @param {Chosen} who
 */
function askOfficer(way, who) {
  /** @param {Chosen} chosen */
  const then = (chosen) => {
    officer = chosen.name;
    confirm(way, who);
  };
  choose("Who are you, the officer?", then, true);
}

/**
 * @param {"in" | "out"} way
 * @param {Chosen} who
 */
function confirm(way, who) {
  if (!officer) return askOfficer(way, who);
  const problem = make("p", { role: "alert", className: "problem" });
  const record = button([`Record ${way.toUpperCase()}`], send, "record");

  async function send() {
    record.disabled = true;
    try {
      await ask("/do", {
        do: way,
        officer,
        ...(who.id ? { member: who.id } : { guest: who.name }),
      });
      dialog.close();
    } catch (error) {
      write(problem, /** @type {Error} */ (error).message);
      record.disabled = false;
    }
  }

  const care = way === "out" ? "Only if you have seen them outside. " : "";
  show(
    `${who.name} is ${way === "in" ? "going IN" : "OUT"}?`,
    make("p", {}, `${care}This is logged on the word of ${officer}.`),
    problem,
    make(
      "div",
      { className: "pair" },
      button(["Another officer"], () => askOfficer(way, who)),
      record,
    ),
  );
}

/**
 * @param {"in" | "out"} way
 * @param {Chosen} [who]
 */
export function byHand(way, who) {
  if (who) confirm(way, who);
  else
    choose(
      way === "in" ? "Who is going IN?" : "Who is OUT?",
      (it) => confirm(way, it),
      way === "in",
    );
}
