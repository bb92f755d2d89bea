// The panel that opens beside the screen. It never covers the alerts or the Mayday button.

/** @import { Panel } from "../types.js" */
import { app, closePanel } from "../app.js";
import { button } from "../kit/controls.js";
import { byId, h } from "../kit/dom.js";

/** @type {Panel | undefined} */
let shown;
let opened = 0;
/** @type {Element | null} */
let opener = null;

export function drawer() {
  const panel = app.panels.at(-1);
  if (!panel) return null;
  if (panel !== shown) opened += 1;
  if (!shown) opener = document.activeElement;
  const back = () => Object.assign(app, { panels: app.panels.slice(0, -1) });
  return h(
    "section",
    { key: opened, id: "panel", role: "dialog", "aria-labelledby": "panel-title", tabindex: -1 },
    h(
      "div",
      { class: "bar" },
      app.panels.length > 1 && button("Back", back),
      h("h2", { id: "panel-title" }, panel.title),
      button("Close", closePanel),
    ),
    h("div", { class: "body", tabindex: 0 }, panel.body()),
  );
}

/** Call after drawing: the keyboard follows a panel in, and goes back where it was. */
export function moveFocus() {
  const panel = app.panels.at(-1);
  if (panel === shown) return;
  shown = panel;
  const target = panel ? (document.querySelector("#panel [data-first]") ?? byId("panel")) : opener;
  if (target instanceof HTMLElement) target.focus({ preventScroll: true });
}
