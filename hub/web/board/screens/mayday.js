// A Mayday: LUNAR by touch as it comes over the radio, and the commander's checklist.

/** @import { Mayday } from "../types.js" */
import { position } from "../alarm/notices.js";
import { app, go, may, memberOf, openPanel } from "../app.js";
import {
  button,
  group,
  orderButton,
  panelButton,
  stay,
  toggle,
  toggled,
  twoLines,
} from "../kit/controls.js";
import { h } from "../kit/dom.js";
import { form } from "../kit/form.js";
import { called, clock, dotted, ms } from "../kit/words.js";
import { give } from "../link/orders.js";
import { maydayButton } from "../panels/member.js";
import { officerField } from "../panels/options.js";
import { atRisk, crewsOf } from "../zones/crews.js";
import { shortName, timeLeft } from "../zones/members.js";

const FLOORS = ["Basement", "Floor 1", "Floor 2", "Floor 3", "Attic", "Roof", "Stairs"];
const SIDES = ["Side A", "Side B", "Side C", "Side D"];
const AIR = ["Over half", "Half", "Low", "None"];
const NEEDS = ["Way out", "Air", "Ladder", "Hose line", "Freeing", "Medic"];
const ENDINGS = ["Rescued, and outside", "Got out unaided", "Found, and safe", "False alarm"];

/** The one being worked on, which another tablet's call must not take away. */
let current = "";

export async function callMayday() {
  const { words, role } = app.board;
  const said = `${words.mayday} started${role === "command" ? "" : ". Tell command by radio."}`;
  if ((await give([{ do: "mayday" }], said)) || role !== "command") return;
  current = "";
  go("mayday", "new");
}

/** @param {string} chosen */
export function maydayScreen(chosen) {
  const { maydays, words } = app.board;
  const nameless = chosen === "new" && !current && maydays.findLast((it) => !it.name && !it.unit);
  const wanted = chosen === "new" ? current : chosen || current;
  const mayday = nameless || maydays.find((it) => it.subject === wanted) || (!chosen && maydays[0]);
  if (!mayday) {
    return h(
      "div",
      { key: "no-mayday", class: "empty" },
      h("h2", {}, maydays.length ? `That ${words.mayday} is over` : `No ${words.mayday} is open`),
      maydays.map((it) => button(`Still open: ${caller(it)}`, () => go("mayday", it.subject))),
      button("Back to the board", () => go(""), { class: "primary" }),
    );
  }
  current = mayday.subject;
  return h(
    "div",
    { key: `mayday ${current}`, class: "page mayday" },
    bar(mayday),
    h(
      "div",
      { class: "panes" },
      h("section", { class: "pane", "aria-label": "Who", tabindex: 0 }, names(mayday)),
      h(
        "section",
        { class: "pane", "aria-label": "Where, air and needs", tabindex: 0 },
        part(mayday, "location", "Location", [...FLOORS, ...SIDES], true),
        part(mayday, "air", "Air", AIR, false),
        part(mayday, "needs", "Needs", NEEDS, true),
      ),
      h("section", { class: "pane", "aria-label": "Checklist", tabindex: 0 }, checklist(mayday)),
    ),
  );
}

/** @param {Mayday} mayday */
function caller({ name, unit }) {
  return name ?? unit ?? "Caller not known";
}

/** @param {Mayday} mayday */
function bar(mayday) {
  const { board, now } = app;
  const member = memberOf(mayday.member);
  const rit = crewsOf(board).filter((crew) => crew.place === "RIT");
  const known = dotted(
    member && position(member, board).replace(/\.$/, ""),
    member?.due_at && timeLeft(member, now),
    `${board.words.rit}: ${rit.map((crew) => crew.id).join(", ") || "none"}`,
  );
  return h(
    "div",
    { class: "bar" },
    h("h2", {}, caller(mayday), " ", h("small", {}, known)),
    board.maydays.length > 1 &&
      board.maydays.map((it) =>
        toggle(caller(it), it === mayday, () => go("mayday", it.subject), { key: it.subject }),
      ),
    panelButton("Type details", "update_mayday", () => typedPanel(mayday)),
    panelButton("Resolve", "resolve_mayday", () => resolvePanel(mayday)),
  );
}

/**
 * Crews with someone inside come first.
 * @param {Mayday} mayday
 */
function names(mayday) {
  const { subject } = mayday;
  const crews = crewsOf(app.board);
  const busy = crews.filter((crew) => crew.members.some(atRisk));
  return [...new Set([...busy, ...crews])].map(({ id: unit, members }) => {
    const chosen = { after: stay, "aria-pressed": String(mayday.unit === unit) };
    const whole = orderButton(
      "Name not known",
      { do: "update_mayday", subject, unit },
      unit,
      chosen,
    );
    const people = members.map((member) => nameButton(mayday, member));
    return group(called(unit, app.board), [people, !mayday.name && whole], "narrow");
  });
}

/**
 * @param {Mayday} mayday
 * @param {import("../types.js").Member} member
 */
function nameButton(mayday, member) {
  const { id, name, status } = member;
  const label = twoLines(shortName(member, app.board, false), status);
  const naming = { do: "update_mayday", subject: mayday.subject, member: id };
  if (!mayday.name) return orderButton(label, naming, name, { after: stay });

  // One stray touch must not take a Mayday away from whoever called it.
  const body = () =>
    group(
      "",
      [
        maydayButton({ member: id }, `A second ${app.board.words.mayday}: ${name} too`),
        orderButton(`A correction: it is not ${mayday.name}`, naming, name),
      ],
      "list",
    );
  const theirs = mayday.member === id;
  const ask = () => theirs || openPanel({ title: name, body });
  return may("update_mayday") && toggle(label, theirs, ask, { key: id });
}

/**
 * @param {Mayday} mayday
 * @param {"location" | "air" | "needs"} field
 * @param {string} label
 * @param {string[]} options
 * @param {boolean} many
 */
function part(mayday, field, label, options, many) {
  const given = mayday[field]?.split(", ") ?? [];
  const buttons = options.map((option) => {
    const text = many ? toggled(given, option).join(", ") || "Not known" : option;
    const value = text.replace("Not known, ", "");
    const order = { do: "update_mayday", subject: mayday.subject, [field]: value };
    return orderButton(option, order, `${label}: ${value}`, {
      key: option,
      after: stay,
      "aria-pressed": String(given.includes(option)),
    });
  });
  return group(label, buttons, "narrow");
}

/** @param {Mayday} mayday */
function checklist({ subject, checklist }) {
  const steps = checklist.map(({ step, text, done_at }) => {
    const when = done_at && h("small", {}, ` ${clock(ms(done_at))}`);
    const label = [h("span", {}, `${done_at ? "✓" : "○"} ${text}`), when];
    const order = { do: "update_mayday", subject, done: [step] };
    const attributes = { class: done_at ? "step settled" : "step", after: stay };
    return orderButton(label, order, text, attributes) ?? h("p", {}, label);
  });
  return group("Checklist", steps, "list");
}

/** @param {Mayday} mayday */
function typedPanel({ subject, location, air, needs }) {
  return form({
    title: "Details",
    fields: [
      { name: "location", label: "Location", value: location },
      { name: "unit", label: "Unit" },
      { name: "member", label: "Name" },
      { name: "air", label: "Air", value: air },
      { name: "needs", label: "Needs", value: needs },
    ],
    submit: "Add them",
    order: (answers) => ({ do: "update_mayday", subject, ...answers }),
    said: "Details added",
  });
}

/** @param {Mayday} mayday */
function resolvePanel(mayday) {
  const inside = () => memberOf(mayday.member)?.status === "inside";
  return form({
    title: `Resolve: ${caller(mayday)}`,
    about: () => inside() && h("p", {}, "They stay shown inside until they are out by name."),
    fields: [
      officerField(),
      { name: "reason", label: "How it ended", options: ENDINGS, typed: true, needed: true },
    ],
    order: (answers) => ({ do: "resolve_mayday", subject: mayday.subject, ...answers }),
    said: `${app.board.words.mayday} resolved`,
  });
}
