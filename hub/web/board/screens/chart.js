// The timeline's rows: PARs, alerts and benchmarks, then a bar for each entry of each member.

/** @import { IncidentRecord, View } from "../types.js" */
import { h } from "../kit/dom.js";
import { called, clock, door, MARKS, ms, naturally, title } from "../kit/words.js";

/** @typedef {{from: number, to: number, cursor: number}} Axis */

const TICK_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 360, 720, 1440];
const MOST_TICKS = 5;

/**
 * @param {IncidentRecord} record
 * @param {Axis} axis
 */
export function chart(record, axis) {
  const alerts = record.alerts.filter((alert) => alert.priority !== "advisory");
  /** @param {typeof alerts} some */
  const alertSpans = (some) =>
    some.map(({ kind, name, priority, raised_at, cleared_at }) =>
      span(axis, `alert ${priority}`, raised_at, cleared_at, `${title(kind, record)}, ${name}`),
    );
  const kinds = new Map(alerts.map((alert) => [alert.kind, alert.priority]));
  const entered = new Set(record.entries.map((entry) => entry.member));
  const members = record.members.filter((member) => entered.has(member.id));
  const units = [...new Set(members.map((member) => member.unit ?? ""))].sort(naturally);

  /** @param {{id: string, name: string}} member */
  function memberRow({ id, name }) {
    const bars = record.entries
      .filter((entry) => entry.member === id)
      .map(({ entered_at, exited_at, entry_door, approximate }) => {
        const style = `entry ${approximate ? "approximate" : ""}`;
        return span(axis, style, entered_at, exited_at, `In by ${door(entry_door)}`, entry_door);
      });
    const theirs = alerts.filter((alert) => alert.subject === id && alert.priority === "emergency");
    return row(name, [bars, alertSpans(theirs)], id);
  }

  const evacuations = record.log.flatMap(({ kind, at }, index) => {
    if (kind !== "evacuation_ordered") return [];
    const ended = record.log.slice(index).find((line) => line.kind === "evacuation_ended");
    return span(axis, "alert emergency", at, ended?.at ?? null, "Evacuation");
  });
  const { par } = record.words;
  return h(
    "div",
    { id: "chart", style: { "--cursor": String(share(axis.cursor, axis)) } },
    row("", ticks(axis)),
    record.pars.length > 0 &&
      row(
        par,
        record.pars.map((it) => span(axis, "par", it.started_at, it.completed_at, par)),
      ),
    [...kinds].map(([kind, priority]) =>
      row(
        `${MARKS[priority]} ${title(kind, record)}`,
        alertSpans(alerts.filter((a) => a.kind === kind)),
      ),
    ),
    evacuations.length > 0 && row(`${MARKS.emergency} Evacuation`, evacuations),
    record.benchmarks.map(({ text, at }) => row(text, span(axis, "benchmark", at, at, text))),
    units.map((unit) => [
      h("h3", { key: unit }, called(unit, record)),
      members.filter((member) => (member.unit ?? "") === unit).map(memberRow),
    ]),
    !members.length && h("p", {}, "Nobody has gone in."),
  );
}

/**
 * @param {string} label
 * @param {View} marks
 */
function row(label, marks, member = "") {
  return h(
    "div",
    { key: `${label} ${member}`, class: "track", "data-member": member },
    h("span", {}, label),
    h("div", {}, marks),
  );
}

/**
 * @param {Axis} axis
 * @param {string} style
 * @param {string} start
 * @param {string | null} end Null if it had not ended.
 * @param {string} meaning
 */
function span(axis, style, start, end, meaning, text = "") {
  const [left, right] = [ms(start), end ? ms(end) : axis.to].map((at) => share(at, axis));
  const until = end === start ? "" : end ? ` to ${clock(ms(end), true)}` : " on";
  const words = `${meaning}: ${clock(ms(start), true)}${until}`;
  return h("span", {
    class: style,
    role: "img",
    title: words,
    "aria-label": words,
    "data-text": text,
    style: { left: `${100 * left}%`, width: `${100 * (right - left)}%` },
  });
}

/** @param {Axis} axis */
function ticks(axis) {
  const least = (axis.to - axis.from) / 60_000 / MOST_TICKS;
  const step = 60_000 * (TICK_MINUTES.find((minutes) => minutes >= least) ?? Math.ceil(least));
  const found = [];
  for (let at = Math.ceil(axis.from / step) * step; share(at, axis) < 0.9; at += step) {
    found.push(h("time", { style: { left: `${100 * share(at, axis)}%` } }, clock(at)));
  }
  return found;
}

/**
 * @param {number} at
 * @param {Axis} axis
 */
function share(at, { from, to }) {
  return Math.min(1, Math.max(0, (at - from) / (to - from)));
}
