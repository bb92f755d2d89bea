// The top of every screen: the figures, lost contact, and what came of the last order.
// These share one fixed space, so none of them moves or covers anything below.

import { sound } from "../alarm/sound.js";
import { app } from "../app.js";
import { button } from "../kit/controls.js";
import { h } from "../kit/dom.js";
import { clock, dotted, duration, MARKS, ms } from "../kit/words.js";
import { live } from "../link/live.js";
import { countInside, countUnsure } from "../zones/crews.js";

const SIGNS = { done: "✓", caution: MARKS.warning, refused: "✕" };

export function header() {
  const stale = app.lost || app.broken;
  return h(
    "div",
    { class: stale ? "top lost" : "top" },
    h("div", { class: "heading" }, stale ? noContact() : heading(), said()),
    live.board && figures(),
  );
}

function noContact() {
  const since = live.board ? `As of ${clock(live.heardAt, true)}. ` : "";
  const [trouble, cure] = app.lost
    ? ["NO CONTACT WITH HUB", `${since}Use the radio.`]
    : ["BOARD NOT UPDATING", "Reload the page."];
  return [
    h("div", { id: "no-contact", role: "alert" }, h("h1", {}, trouble, h("small", {}, ` ${cure}`))),
    app.lost && !sound.hushed && button("Silence", () => sound.hush(live.now())),
  ];
}

function heading() {
  if (!live.board) return h("h1", {}, "Connecting to the hub…");
  const { incident, command, drill } = app.board;
  const situation = dotted(
    command?.commander && `IC ${command.commander.name}`,
    command?.channel,
    command?.strategy,
    incident ? `Level ${"I".repeat(incident.level)}` : "No incident",
  );
  const name = incident?.named ? incident.name : (command?.name ?? incident?.name ?? "AllOut");
  return [
    drill && h("span", { class: "drill" }, "DRILL"),
    h("h1", {}, h("span", {}, name), " ", h("small", {}, situation)),
  ];
}

function said() {
  const it = app.said && performance.now() < app.said.until ? app.said : null;
  const onclick = () => Object.assign(app, { said: null });
  return h(
    "div",
    { key: "said", id: "said", role: "status", class: it?.tone, onclick },
    it && `${SIGNS[it.tone]} ${it.text}`,
  );
}

function figures() {
  const { board, now, lost } = app;
  const unsure = countUnsure(board);
  const inside = [String(countInside(board.members)), unsure > 0 && h("small", {}, ` +${unsure}?`)];
  const status = `${lost ? "No contact" : "● Live"} · sound ${sound.blocked ? "off" : "on"}`;
  return h(
    "dl",
    {},
    figure("inside", "Inside", inside),
    figure("on-scene", "On scene", String(board.members.length)),
    board.incident && figure("elapsed", "Elapsed", duration(now - ms(board.incident.opened_at))),
    board.par && figure("par", `Next ${board.words.par}`, nextPar()),
    figure("clock", status, clock(now, true)),
  );
}

function nextPar() {
  const { par, alerts } = app.board;
  if (par?.started_at) return "now";
  if (alerts.some((alert) => alert.kind === "par_due")) return "due";
  return par?.due_at ? duration(ms(par.due_at) - app.now) : "–";
}

/**
 * @param {string} key
 * @param {string} label
 * @param {import("../types.js").View} value
 */
function figure(key, label, value) {
  return h("div", { key, "data-figure": key }, h("dt", {}, label), h("dd", {}, value));
}
