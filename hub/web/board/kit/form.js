// A panel that asks for an order's fields. Answers live here, so no update can wipe them.

/** @import { Option, Order, Panel, View } from "../types.js" */
import { app, closePanel, say } from "../app.js";
import { give } from "../link/orders.js";
import { button, group, textBox, toggle, toggled } from "./controls.js";
import { h } from "./dom.js";
import { matches } from "./words.js";

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {Option[] | (() => Option[])} [options] With none, it is typed.
 * @property {boolean} [typed] It may be typed instead of picked.
 * @property {boolean} [number]
 * @property {boolean} [many]
 * @property {boolean} [needed]
 * @property {unknown} [value] What it starts with.
 * @property {"narrow" | "wide"} [shape]
 */

/**
 * @typedef {object} Form
 * @property {string} title
 * @property {() => View} [about]
 * @property {Field[]} [fields]
 * @property {string} [submit] With none, picking in the last field sends it.
 * @property {() => string} [stale] Why it must no longer be sent, or "".
 * @property {(answers: Record<string, any>) => Order | Order[]} order
 * @property {string} said
 */

const MOST_OPTIONS = 48;
const SEARCH_FROM = 24;
const LONGEST_TEXT = 1000;

/**
 * @param {Form} spec
 * @returns {Panel}
 */
export function form({ title, about, fields = [], submit, stale, order, said }) {
  /** @type {Record<string, any>} */
  const picked = Object.fromEntries(fields.map((f) => [f.name, f.value ?? (f.many && [])]));
  /** @type {Record<string, string>} */
  const typed = {};
  /** @type {Record<string, string>} */
  const sought = {};
  let error = "";
  for (const field of fields) {
    if (!field.options && field.value) typed[field.name] = String(field.value);
  }

  /** @param {Field} field */
  function answer({ name, options, number }) {
    const text = typed[name]?.trim();
    if (text) return number ? toNumber(text) : text;
    return options && picked[name] !== false ? picked[name] : undefined;
  }

  function problem() {
    for (const field of fields) {
      const given = answer(field);
      if (Number.isNaN(given)) return `${field.label}: give a number.`;
      if (field.needed && (given === undefined || given.length === 0)) {
        return `Still needed: ${field.label}.`;
      }
    }
    return "";
  }

  async function send() {
    const answers = Object.fromEntries(fields.map((field) => [field.name, answer(field)]));
    const panels = app.panels;
    error = stale?.() || problem();
    if (error) say(error, "refused");
    else error = await give([order(answers)].flat(), said);
    if (!error && app.panels === panels) closePanel();
    app.redraw();
  }

  /**
   * @param {Field} field
   * @param {[any, string]} option
   */
  function optionButton(field, [value, label]) {
    const { name, many, needed } = field;
    const sends = !submit && field === fields.at(-1);
    const chosen = many ? picked[name].includes(value) : answer(field) === value;
    const pick = () => {
      typed[name] = "";
      const unpick = chosen && !needed && !sends;
      picked[name] = many ? toggled(picked[name], value) : unpick ? undefined : value;
      if (sends) send();
    };
    return toggle(label, chosen, pick, { key: String(value), "data-gives": sends && "form" });
  }

  /** @param {Field} field */
  function fieldView(field) {
    const { name, label, number } = field;
    /** @param {string} placeholder */
    const box = (placeholder) =>
      textBox(label, typed[name] ?? "", (text) => Object.assign(typed, { [name]: text }), {
        placeholder,
        inputmode: number && "decimal",
        maxlength: LONGEST_TEXT,
      });
    if (!field.options) return group(label, box(""), "list");

    const all = (typeof field.options === "function" ? field.options() : field.options).map(pair);
    const found = all.filter(([, words]) => matches(words, sought[name] ?? ""));
    /** @param {string} text */
    const seek = (text) => Object.assign(sought, { [name]: text });
    return group(
      label,
      [
        all.length > SEARCH_FROM && textBox("Search", sought[name] ?? "", seek, { type: "search" }),
        found.slice(0, MOST_OPTIONS).map((option) => optionButton(field, option)),
        found.length > MOST_OPTIONS &&
          h("p", {}, `Search for ${found.length - MOST_OPTIONS} more.`),
        !found.length && !field.typed && h("p", {}, "There is nothing to pick."),
        field.typed && box(all.length ? "Or type it" : ""),
      ],
      field.shape,
    );
  }

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    if (submit || isTyped()) send();
  }

  const isTyped = () => Boolean(typed[fields.at(-1)?.name ?? ""]?.trim());
  const sendButton = () =>
    button(submit ?? "Send", () => {}, { type: "submit", class: "primary", "data-gives": "form" });

  return {
    title,
    body: () =>
      h(
        "form",
        { onsubmit },
        about?.(),
        fields.map(fieldView),
        h(
          "div",
          { class: "send" },
          error && h("p", { class: "error", role: "alert" }, error),
          (submit || isTyped()) && sendButton(),
        ),
      ),
  };
}

/**
 * @param {Option} option
 * @returns {[any, string]}
 */
function pair(option) {
  return Array.isArray(option) ? option : [option, String(option)];
}

/**
 * "2,500" and "2.500" are thousands, and "2,5" is two and a half.
 * @param {string} text
 */
function toNumber(text) {
  return Number(text.replace(/^([1-9])[.,\s](\d{3})$/, "$1$2").replace(",", "."));
}
