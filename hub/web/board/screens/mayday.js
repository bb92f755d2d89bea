// A Mayday: LUNAR by touch as it comes over the radio, and the commander's checklist.

/** @import { Mayday } from "../types.js" */
import { position } from "../alarm/notices.js";
import { app, closePanel, go, may, memberOf, openPanel } from "../app.js";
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
import { called, clock, dotted, ms } from "../kit/words.js";
import { ask, give } from "../link/orders.js";
import { caller, resolvePanel, typedPanel } from "../panels/mayday.js";
import { atRisk, crewsOf } from "../zones/crews.js";
import { shortName, timeLeft } from "../zones/members.js";

const FLOORS = ["Basement", "Floor 1", "Floor 2", "Floor 3", "Attic", "Roof", "Stairs"];
const SIDES = ["Side A", "Side B", "Side C", "Side D"];
const AIR = ["Over half", "Half", "Low", "None"];
const NEEDS = ["Way out", "Air", "Ladder", "Hose line", "Freeing", "Medic"];

/** A second touch this soon is the same Mayday. */
const SAME_WITHIN_MS = 3000;
const PENDING_MS = 3000;

/** The last pick, until the hub has it, so that a quick second one adds to it. */
let pending = { about: "", text: "", until: 0 };

export function maydayNow() {
  const { maydays } = app.board;
  const settled = maydays.every((it) => app.now - ms(it.called_at) > SAME_WITHIN_MS);
  return callMayday(maydays.length && settled ? { another: true } : {});
}

/**
 * Calls one, and takes a commander to it.
 * @param {{member?: string, unit?: string, another?: boolean}} about
 */
async function callMayday(about) {
  const { words, role } = app.board;
  const said = `${words.mayday} started${role === "command" ? "" : ". Tell command by radio."}`;
  if (await give([{ do: "mayday", ...about }], said)) return;
  if (role !== "command") return closePanel();
  /** @type {{maydays: Mayday[]}} The live board may be a moment behind. */
  const { maydays } = await ask("board").catch(() => app.board);
  const theirs = maydays.findLast(({ member, name, unit }) =>
    about.member ? member === about.member : !name && (!about.unit || unit === about.unit),
  );
  go("mayday", theirs?.subject);
}

/** @param {{member: string} | {unit: string}} who */
export function maydayButton(who, label = app.board.words.mayday) {
  const attributes = { class: "danger", "data-gives": "mayday" };
  return may("mayday") && button(label, () => callMayday(who), attributes);
}

/** @param {string} chosen */
export function maydayScreen(chosen) {
  const { maydays, words } = app.board;
  const mayday = chosen ? maydays.find((it) => it.subject === chosen) : maydays[0];
  if (!mayday) {
    return h(
      "div",
      { key: "no-mayday", class: "empty" },
      h("h2", {}, maydays.length ? `That ${words.mayday} is over` : `No ${words.mayday} is open`),
      maydays.map((it) => button(`Still open: ${caller(it)}`, () => go("mayday", it.subject))),
      button("Back to the board", () => go(""), { class: "primary" }),
    );
  }
  return h(
    "div",
    { key: `${mayday.subject} ${mayday.called_at}`, class: "page mayday" },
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
  const label = twoLines(
    shortName(member, app.board, false),
    dotted(status, member.self_declared && "self-declared"),
  );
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
  const check = () => theirs || openPanel({ title: name, body });
  return may("update_mayday") && toggle(label, theirs, check, { key: id });
}

/**
 * @param {Mayday} mayday
 * @param {"location" | "air" | "needs"} field
 * @param {string} label
 * @param {string[]} options
 * @param {boolean} many
 */
function part(mayday, field, label, options, many) {
  const about = `${mayday.called_at} ${mayday.subject} ${field}`;
  const waiting = pending.about === about && performance.now() < pending.until;
  const given = (waiting ? pending.text : mayday[field])?.split(", ") ?? [];

  /** @param {string} option */
  async function pick(option) {
    const parts = many ? toggled(given, option).filter((it) => it !== "Not known") : [option];
    const text = parts.join(", ") || "Not known";
    const sent = { about, text, until: performance.now() + PENDING_MS };
    pending = sent;
    await give(
      [{ do: "update_mayday", subject: mayday.subject, [field]: text }],
      `${label}: ${text}`,
    );
    sent.until = 0;
    app.redraw();
  }

  const buttons = options.map(
    (option) =>
      may("update_mayday") &&
      toggle(option, given.includes(option), () => pick(option), { "data-gives": "update_mayday" }),
  );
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
