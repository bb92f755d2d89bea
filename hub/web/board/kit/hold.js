// A button that must be held, by finger or by key, so that a brush against it does nothing.

import { say } from "../app.js";
import { h } from "./dom.js";
import { letGo } from "./steady.js";

const HOLD_MS = 1500;

let timer = 0;

/**
 * @param {string} label
 * @param {() => void} act
 */
export function holdButton(label, act) {
  /** @param {Event} event */
  function begin({ currentTarget: button }) {
    if (timer || !(button instanceof HTMLElement)) return;
    button.dataset.held = "";
    timer = setTimeout(() => {
      timer = 0;
      delete button.dataset.held;
      letGo();
      act();
    }, HOLD_MS);
  }

  /** @param {Event} event */
  function end({ currentTarget: button }) {
    if (!timer || !(button instanceof HTMLElement)) return;
    clearTimeout(timer);
    timer = 0;
    delete button.dataset.held;
    say(`Not sent: keep holding ${label} until it fills.`, "refused");
  }

  /** @param {PointerEvent} event */
  function onpointerdown(event) {
    // Without the capture that a touch is given, sliding off the button calls it off.
    if (event.target instanceof Element) event.target.releasePointerCapture(event.pointerId);
    if (event.button === 0) begin(event);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if ([" ", "Enter"].includes(event.key) && !event.repeat) begin(event);
  }

  return h(
    "button",
    {
      key: label,
      type: "button",
      class: "hold",
      style: { "--hold": `${HOLD_MS}ms` },
      onpointerdown,
      onkeydown,
      onpointerup: end,
      onpointercancel: end,
      onpointerleave: end,
      onkeyup: end,
      onblur: end,
      oncontextmenu: () => false,
    },
    label,
    h("small", {}, " (hold)"),
  );
}
