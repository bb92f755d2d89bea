// Keeps the page from changing between the eye and the finger.
//
// While a finger is on a control, the page is not redrawn. And a button that gives an order does
// nothing for a moment after it has appeared or moved, since that touch was aimed at something else.

import { app, say } from "../app.js";

/** A wet screen can hold a touch for ever, and the board must go on. */
const LONGEST_HOLD_MS = 4000;
const CLICK_FOLLOWS_MS = 300;
const SETTLE_MS = { byTouch: 350, byItself: 700 };
const MOVED_PX = 8;

/** @type {{region: Element | null, until: number} | null} */
let hold = null;
/** @type {Map<Element, number>} */
const settling = new Map();
/** @type {WeakSet<Element>} Those that were settling as a finger came down, or have been since. */
const spoilt = new WeakSet();

/** The part of the page that a finger is on, if it is on a control. */
export function heldRegion() {
  if (hold && performance.now() > hold.until) hold = null;
  return hold?.region ?? null;
}

/** For a gesture that has done its work while the finger is still down. */
export function letGo() {
  hold = null;
}

/**
 * @param {boolean} byTouch
 * @param {() => void} redraw
 */
export function guardMoves(byTouch, redraw) {
  const before = positions();
  redraw();
  const wait = byTouch ? SETTLE_MS.byTouch : SETTLE_MS.byItself;
  let moved = false;
  for (const [button, { x, y }] of positions()) {
    const was = before.get(button);
    if (was && Math.hypot(x - was.x, y - was.y) < MOVED_PX) continue;
    moved = true;
    spoilt.add(button);
    settling.set(button, performance.now() + wait);
    button.setAttribute("aria-disabled", "true");
  }
  if (moved) setTimeout(settle, wait + 5);
}

function settle() {
  for (const [button, until] of settling) {
    if (performance.now() < until) continue;
    settling.delete(button);
    button.removeAttribute("aria-disabled");
  }
}

function positions() {
  const buttons = [...document.querySelectorAll("[data-gives]")];
  return new Map(buttons.map((button) => [button, button.getBoundingClientRect()]));
}

export function listenForFingers() {
  document.addEventListener("pointerdown", onDown, true);
  // A touch that slides has its pointer cancelled, and may still end as a click.
  for (const type of ["mouseup", "touchend", "touchcancel"]) {
    document.addEventListener(type, lift, true);
  }
  document.addEventListener("click", onClick, true);
}

/** @param {PointerEvent} event */
function onDown({ target }) {
  const control = target instanceof Element && target.closest("button");
  if (!control) return;
  if (!settling.has(control)) spoilt.delete(control);
  // A second finger does not extend the first one's hold.
  const until = heldRegion() && hold ? hold.until : performance.now() + LONGEST_HOLD_MS;
  hold = { region: control.closest("body > *"), until };
}

function lift() {
  const lifted = hold;
  setTimeout(() => {
    if (!hold || hold !== lifted) return;
    hold = null;
    app.redraw();
  }, CLICK_FOLLOWS_MS);
}

/** @param {MouseEvent} event */
function onClick(event) {
  hold = null;
  const button = event.target instanceof Element && event.target.closest("[data-gives]");
  const byKeyboard = event.detail === 0; // focus stays with its button, wherever that goes
  if (!button || byKeyboard || !spoilt.has(button)) return;
  event.preventDefault();
  event.stopPropagation();
  say("Not sent: the board had just changed. Look, then touch again.", "refused");
}
