// Who is inside, this door's first. A row is kept as it changes, so a touch on it is not lost.

import { make, part, remarks, write } from "./kit.js";

/** @import {Inside, Person, State} from "./kit.js" */

/** @type {Map<string, ReturnType<typeof newRow>>} */
const rows = new Map();

function newRow() {
  const [name, about, left] = [
    make("b", {}),
    make("small", {}),
    make("span", { className: "left" }),
  ];
  const out = make("button", { type: "button" }, "Out");
  return { item: make("li", {}, make("div", {}, name, about), left, out), name, about, left, out };
}

/** @param {number | null} ms */
function countdown(ms) {
  if (ms === null) return "time unknown";
  const seconds = Math.floor(Math.abs(ms) / 1000);
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  return ms > 0 ? clock : `${clock} OVER`;
}

/** @param {State} now */
function heading(now) {
  const ours = now.inside.filter((person) => person.ours).length;
  const others = now.inside.length - ours;
  const asOf = now.in_reach ? "" : " when last told";
  return `${ours} inside by this door${others ? `, ${others} by others${asOf}` : ""}`;
}

/**
 * @param {State} now
 * @param {(person: Person) => void} takeOut
 */
export function drawInside(now, takeOut) {
  write(part("count"), heading(now));
  const list = part("inside");
  const wanted = new Set(now.inside.map((person) => person.id));
  for (const [id, row] of rows) {
    if (!wanted.has(id)) {
      row.item.remove();
      rows.delete(id);
    }
  }
  now.inside.forEach((person, place) => {
    const row = rows.get(person.id) ?? newRow();
    rows.set(person.id, row);
    const left = person.left_ms ?? 0;
    row.item.className =
      left <= 0 || person.trouble ? "danger" : left <= now.warn_ms ? "caution" : "";
    write(row.name, person.name);
    write(
      row.about,
      [person.trouble, remarks(person), !person.ours && `by door ${person.door}`]
        .filter(Boolean)
        .join(" · "),
    );
    write(row.left, countdown(person.left_ms));
    row.out.ariaLabel = `${person.name} out by hand`;
    row.out.onclick = () => takeOut(person);
    if (list.children[place] !== row.item)
      list.insertBefore(row.item, list.children[place] ?? null);
  });
  part("more").hidden = list.scrollHeight - list.scrollTop <= list.clientHeight + 8;
}
