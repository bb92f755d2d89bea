// Dragging a unit onto a place assigns it. Places that the board lacks appear along the foot.

import { app, may, say, unitOf } from "../app.js";
import { h } from "../kit/dom.js";
import { WANDER_PX } from "../kit/gloves.js";
import { letGo } from "../kit/steady.js";
import { called } from "../kit/words.js";
import { choices } from "../link/lookups.js";
import { give } from "../link/orders.js";
import { hotPlaces, STANDING } from "./crews.js";

/** A slip of the finger must not assign a crew to the place next door. */
const LEAST_DRAG_PX = 96;
const TRAY = 12;

/**
 * @typedef {object} Drag
 * @property {number} pointerId
 * @property {string} unit
 * @property {number} x Where it began.
 * @property {number} y
 * @property {HTMLElement} [ghost] What follows the finger, once it has moved.
 * @property {HTMLElement | null} [over]
 */

/** @type {Drag | null} */
let drag = null;

/** It is always on the page, and shown only in a drag, when the page is not being redrawn. */
export function dropTray() {
  if (!may("assign")) return null;
  const shown = hotPlaces(app.board).map((place) => place.name);
  const offered = [...STANDING.slice(0, 3), ...choices().divisions, ...choices().groups];
  return h(
    "div",
    { id: "tray", "aria-hidden": "true" },
    offered
      .filter((place) => !shown.includes(place))
      .slice(0, TRAY)
      .map((place) => h("span", { key: place, "data-place": place }, called(place, app.board))),
  );
}

export function listenForDrags() {
  document.addEventListener("pointerdown", ({ target, clientX: x, clientY: y, pointerId }) => {
    const card = target instanceof Element && target.closest("button[data-unit]");
    if (!card || !may("assign")) return;
    end();
    drag = { pointerId, unit: card.getAttribute("data-unit") ?? "", x, y };
  });
  const steps = { pointermove: move, pointerup: drop, pointercancel: end };
  for (const [type, step] of Object.entries(steps)) {
    document.addEventListener(type, (event) => {
      if (event instanceof PointerEvent && event.pointerId === drag?.pointerId) step(event);
    });
  }
}

/** @param {PointerEvent} event */
function move({ clientX: x, clientY: y }) {
  if (!drag || (!drag.ghost && Math.hypot(x - drag.x, y - drag.y) < WANDER_PX)) return;
  drag.ghost ??= document.body.appendChild(document.createElement("div"));
  drag.ghost.id = "ghost";
  drag.ghost.style.translate = `${x}px ${y}px`;
  document.body.classList.add("dragging");

  const over = document.elementFromPoint(x, y)?.closest("[data-place]");
  drag.over?.removeAttribute("data-over");
  const isNew = over instanceof HTMLElement && over.dataset.place !== unitOf(drag.unit)?.assignment;
  drag.over = isNew && Math.hypot(x - drag.x, y - drag.y) >= LEAST_DRAG_PX ? over : null;
  drag.over?.setAttribute("data-over", "");
  const place = drag.over ? ` → ${called(drag.over.dataset.place ?? "", app.board)}` : "";
  drag.ghost.textContent = `${called(drag.unit, app.board)}${place}`;
}

function drop() {
  const [unit, to] = [drag?.ghost && drag.unit, drag?.over?.dataset.place];
  end();
  if (!unit) return;
  letGo();
  if (to) give([{ do: "assign", unit, to }], `${unit} assigned to ${called(to, app.board)}`);
  else say(`Not sent: drag ${unit} well into another place, or just touch it.`, "refused");
}

function end() {
  drag?.ghost?.remove();
  drag?.over?.removeAttribute("data-over");
  document.body.classList.remove("dragging");
  drag = null;
}
