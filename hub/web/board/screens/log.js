// An incident's log, newest first, with its alerts among the taps and orders.

/** @import { IncidentRecord, LogLine } from "../types.js" */
import { app, may, openPanel } from "../app.js";
import { button, menu, textBox, toggle } from "../kit/controls.js";
import { h } from "../kit/dom.js";
import { called, capital, clock, MARKS, matches, ms, naturally, title } from "../kit/words.js";
import { strikeLinePanel } from "../panels/corrections.js";
import { recordScreen } from "./record.js";

const TOPICS = ["all", "doors", "alerts", "radio", "crews", "command", "air", "corrections"];
const PAGE = 100;

const filter = { incident: "", topic: "all", unit: "", sought: "", shown: PAGE };
/** @type {WeakMap<IncidentRecord, LogLine[]>} */
const merged = new WeakMap();

/** @param {Partial<typeof filter>} change */
function refilter(change) {
  Object.assign(filter, { shown: PAGE }, change);
}

/** @param {string} chosen */
export function logScreen(chosen) {
  return recordScreen("log", chosen, (record) => {
    if (record.id !== filter.incident) refilter({ incident: record.id, unit: "" });
    const units = [...new Set(record.members.map((member) => member.unit ?? ""))].filter(Boolean);
    /** @type {[string, string][]} */
    const crews = units.sort(naturally).map((unit) => [unit, called(unit, record)]);
    const tools = [
      menu("Crew", [["", "Every crew"], ...crews], filter.unit, (unit) => refilter({ unit })),
      textBox("Search", filter.sought, (sought) => refilter({ sought }), { type: "search" }),
    ];
    const topics = TOPICS.map((topic) =>
      toggle(capital(topic), topic === filter.topic, () => refilter({ topic })),
    );
    return { tools, body: [h("div", { class: "topics" }, topics), list(record)] };
  });
}

/** @param {IncidentRecord} record */
function list(record) {
  const crew = new Set(record.members.filter((m) => m.unit === filter.unit).map((m) => m.id));
  const found = allLines(record).filter(
    (line) =>
      (["all", line.topic].includes(filter.topic) ||
        (filter.topic === "corrections" && line.struck)) &&
      (!filter.unit || line.unit === filter.unit || crew.has(line.member ?? "")) &&
      matches(`${line.text} ${line.by}`, filter.sought),
  );
  const correctable = may("strike") && record.id === app.board.incident?.id;
  const older = found.length - filter.shown;
  return h(
    "div",
    { class: "pane", tabindex: 0 },
    found.length
      ? h(
          "ol",
          { id: "log", class: "card" },
          found.slice(0, filter.shown).map((line) => row(line, correctable)),
        )
      : h("p", { class: "empty" }, "No line matches."),
    older > 0 &&
      button(`Show older (${older})`, () => refilter({ shown: filter.shown + PAGE }), {
        key: "older",
      }),
  );
}

/**
 * @param {LogLine} line
 * @param {boolean} correctable
 */
function row(line, correctable) {
  const { id, at, approximate, text, struck, by, priority } = line;
  const strike = () => openPanel(strikeLinePanel(line));
  return h(
    "li",
    { key: id, "data-priority": priority },
    h("time", {}, `${approximate ? "~" : ""}${clock(ms(at), true)} `),
    h(struck ? "s" : "span", {}, text),
    h("small", {}, ` ${struck ? "struck" : by} `),
    correctable && line.may_strike && !struck && button("Strike", strike),
  );
}

/** @param {IncidentRecord} record */
function allLines(record) {
  const lines =
    merged.get(record) ??
    [...record.log, ...alertLines(record)].sort((a, b) => ms(a.at) - ms(b.at)).reverse();
  merged.set(record, lines);
  return lines;
}

/**
 * @param {IncidentRecord} record
 * @returns {LogLine[]}
 */
function alertLines(record) {
  return record.alerts.flatMap((alert) => {
    const { id, kind, name, subject, priority, detail } = alert;
    const what = `${title(kind, record)}${["incident", "hub"].includes(name) ? "" : `: ${name}`}`;
    const plain = { approximate: false, struck: false, may_strike: false, by: "hub" };
    const shared = { ...plain, topic: "alerts", member: subject, unit: subject };
    const raised = {
      id,
      at: alert.raised_at,
      text: `${MARKS[priority]} ${what}. ${detail}`,
      priority,
    };
    const later = [
      {
        id: `${id} seen`,
        at: alert.acknowledged_at,
        text: `${what}, acknowledged`,
        by: alert.acknowledged_by ?? "",
      },
      { id: `${id} over`, at: alert.cleared_at, text: `${what}, cleared` },
    ];
    return [raised, ...later].flatMap(({ at, ...line }) =>
      at ? [{ ...shared, ...line, at }] : [],
    );
  });
}
