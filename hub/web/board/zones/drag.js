// Dragging a unit onto a place assigns it. Places that the board lacks appear along the foot.

import { app, may, unitOf } from "../app.js";
import { h } from "../kit/dom.js";
import { letGo } from "../kit/steady.js";
import { called } from "../kit/words.js";
import { choices } from "../link/lookups.js";
import { give } from "../link/orders.js";
import { hotPlaces, STANDING } from "./crews.js";

/** A gloved touch wanders, and must still be a touch. */
const BEGINS_PX = 32;
const TRAY = 12;

/** @type {{unit: string, x: number, y: number, ghost?: HTMLElement, over?: HTMLElement | null} | null} */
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
  document.addEventListener("pointerdown", ({ target, clientX: x, clientY: y, isPrimary }) => {
    const card = target instanceof Element && target.closest("button[data-unit]");
    end();
    if (card && isPrimary && may("assign"))
      drag = { unit: card.getAttribute("data-unit") ?? "", x, y };
  });
  document.addEventListener("pointermove", move);
  document.addEventListener("pointerup", drop);
  document.addEventListener("pointercancel", end);
}

/** @param {PointerEvent} event */
function move({ clientX: x, clientY: y }) {
  if (!drag || (!drag.ghost && Math.hypot(x - drag.x, y - drag.y) < BEGINS_PX)) return;
  drag.ghost ??= document.body.appendChild(document.createElement("div"));
  drag.ghost.id = "ghost";
  drag.ghost.style.translate = `${x}px ${y}px`;
  document.body.classList.add("dragging");

  const over = document.elementFromPoint(x, y)?.closest("[data-place]");
  drag.over?.removeAttribute("data-over");
  const isNew = over instanceof HTMLElement && over.dataset.place !== unitOf(drag.unit)?.assignment;
  drag.over = isNew ? over : null;
  drag.over?.setAttribute("data-over", "");
  const place = drag.over ? ` → ${called(drag.over.dataset.place ?? "", app.board)}` : "";
  drag.ghost.textContent = `${called(drag.unit, app.board)}${place}`;
}

function drop() {
  const [unit, to] = [drag?.unit, drag?.over?.dataset.place];
  end();
  if (!unit || !to) return;
  letGo();
  give([{ do: "assign", unit, to }], `${unit} assigned to ${called(to, app.board)}`);
}

function end() {
  drag?.ghost?.remove();
  drag?.over?.removeAttribute("data-over");
  document.body.classList.remove("dragging");
  drag = null;
}
