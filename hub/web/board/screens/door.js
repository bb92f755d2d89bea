// Entry control at one door, for a phone: who went in here, and in and out by hand.
// IN and OUT each have their own column, so a double touch never turns one into the other.

/** @import { Listed, Member } from "../types.js" */
import { app, go, memberOf, openPanel, setting } from "../app.js";
import { button, group, orderButton, stay, textBox, toggle } from "../kit/controls.js";
import { h } from "../kit/dom.js";
import { called, door, matches, ms } from "../kit/words.js";
import { roster } from "../link/lookups.js";
import { memberPanel } from "../panels/member.js";
import { doors } from "../panels/options.js";
import { stationRow } from "../zones/cold.js";
import { atRisk, crewsOf } from "../zones/crews.js";
import { summary } from "../zones/members.js";

/** Someone who has come out keeps their row for this long, in case it was a mistake. */
const LINGER_MS = 60_000;
const MOST_FOUND = 20;

export const doorHere = setting("door");

/** `kept` are those touched among the ones not on scene. They stay there, so that no row moves. */
const view = { sendingIn: false, sought: "", kept: new Set() };
/** @type {Map<string, {door: string | null, entered: number}>} */
const lastEntry = new Map();

/** @param {string} name */
export function doorScreen(name) {
  if (!name) return chooser();
  if (name !== doorHere.get()) doorHere.set(name);
  const { board, now, lost } = app;
  for (const { id, door, entered_at } of board.members) {
    if (entered_at) lastEntry.set(id, { door, entered: ms(entered_at) });
  }
  const count = board.members.filter((member) => member.door === name).length;
  const station = board.stations.find((it) => it.id === name);
  return h(
    "div",
    { key: `door ${name}`, class: "page entry-control" },
    h(
      "div",
      { class: "bar" },
      h(
        "h2",
        {},
        button(`${door(name)} ▾`, () => go("door")),
      ),
      toggle(`Inside: ${count}`, !view.sendingIn, () => Object.assign(view, { sendingIn: false }), {
        key: "inside",
      }),
      toggle("Send in", view.sendingIn, () =>
        Object.assign(view, { sendingIn: true, kept: new Set() }),
      ),
    ),
    h(
      "div",
      { key: String(view.sendingIn), class: "pane", tabindex: 0 },
      view.sendingIn ? everyone(name) : inside(name),
      station && h("ul", { class: "card" }, stationRow(station, now, lost)),
    ),
  );
}

function chooser() {
  const buttons = doors().map((name) => button(door(name), () => go("door", name)));
  return h(
    "div",
    { key: "doors", class: "page entry-control" },
    group("Which door is yours?", buttons),
  );
}

/** @param {string} name */
function inside(name) {
  const entry = (/** @type {Member} */ member) => lastEntry.get(member.id);
  const shown = app.board.members
    .filter((m) => atRisk(m) || (entry(m) && app.now - ms(m.exited_at) < LINGER_MS))
    .sort((one, other) => (entry(one)?.entered ?? 0) - (entry(other)?.entered ?? 0));
  const ours = shown.filter((member) => entry(member)?.door === name);
  const others = shown.filter((member) => !ours.includes(member));
  /** @param {Member[]} members */
  const lines = (members) => members.map((member) => doorLine(member, name));
  return [
    group(`In by ${door(name)}`, lines(ours), "list") ??
      h("p", {}, `Nobody is shown inside by ${door(name)}.`),
    group("Elsewhere, and may come out here", lines(others), "list"),
  ];
}

/** @param {string} name */
function everyone(name) {
  const { sought, kept } = view;
  /** @param {Listed} member */
  const wanted = (member) => matches(`${member.name} ${member.unit ?? ""}`, sought);
  const here = new Set(app.board.members.map(({ id }) => id).filter((id) => !kept.has(id)));
  const elsewhere = roster().members.filter((member) => wanted(member) && !here.has(member.id));
  /** @param {Listed} member */
  const line = (member) => doorLine(member, name);
  /** @param {Listed} member */
  const keptLine = (member) =>
    h("div", { key: member.id, onclick: () => kept.add(member.id) }, line(member));
  return [
    textBox("Search", sought, (text) => Object.assign(view, { sought: text }), { type: "search" }),
    crewsOf(app.board).map(({ id, members }) => {
      const listed = members.filter((member) => wanted(member) && here.has(member.id));
      return group(called(id, app.board), listed.map(line), "list");
    }),
    group("From the roster", elsewhere.slice(0, MOST_FOUND).map(keptLine), "list"),
    elsewhere.length > MOST_FOUND &&
      h("p", {}, `Search for ${elsewhere.length - MOST_FOUND} more.`),
  ];
}

/**
 * @param {Listed} listed
 * @param {string} here The door.
 */
export function doorLine({ id, name, unit }, here) {
  const member = memberOf(id);
  const { tone, lines } = member
    ? summary(member, app.board, app.now)
    : { tone: "", lines: [h("span", {}, name), " ", h("small", {}, unit)] };
  /** @param {"in" | "out"} way */
  const pass = (way) => {
    const order = { do: way === "in" ? "enter" : "exit", member: id, door: here };
    return orderButton(way.toUpperCase(), order, `${name} ${way} by ${door(here)}`, {
      after: stay,
      class: way,
      "aria-label": `${way.toUpperCase()} ${name}`,
    });
  };
  return h(
    "div",
    { key: id, class: `line passing ${tone}`, "data-member": id },
    button(lines, () => openPanel(memberPanel(id)), { class: "who" }),
    member?.status !== "inside" && pass("in"),
    member && atRisk(member) && pass("out"),
  );
}
