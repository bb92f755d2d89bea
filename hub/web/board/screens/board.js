// The command board: the hot zone, with the cold zone beside it.

/** @import { Handles } from "../zones/hot.js" */
import { app, openPanel, unitOf } from "../app.js";
import { panelButton } from "../kit/controls.js";
import { byId, h, rem } from "../kit/dom.js";
import { called } from "../kit/words.js";
import { checkInPanel } from "../panels/arrivals.js";
import { assignButton, unitPanel } from "../panels/unit.js";
import { coldZone, sideNotes } from "../zones/cold.js";
import { hotZone } from "../zones/hot.js";
import { welcomeScreen } from "./welcome.js";

/** In rem. Narrower than `WIDE`, the cold zone goes under the hot, and the page scrolls. */
const WIDE = 56;
const COLD = 17.5;
const COLD_UNDER = 9;
const MARGIN = 0.625;

/** @type {Handles} */
const handles = {
  unit: (id) => ({
    type: "button",
    "aria-expanded": String(app.panels.at(-1)?.unit === id),
    onclick: () => openPanel(unitPanel(id)),
  }),
  place(place) {
    const unit = unitOf(app.panels.at(-1)?.unit ?? null);
    if (!unit || unit.assignment === place) return null;
    const named = `Assign ${unit.id} to ${called(place, app.board)}`;
    return assignButton(unit.id, place, "Assign here", { class: "target", "aria-label": named });
  },
};

export function boardScreen() {
  const { board, now, lost } = app;
  if (!board.incident) return welcomeScreen();
  const stage = byId("stage").getBoundingClientRect();
  const [width, height] = [stage.width / rem(), stage.height / rem()];
  const wide = width >= WIDE;
  const room = wide
    ? { width: width - COLD - 3 * MARGIN, height: height - MARGIN / 2 }
    : { width: width - 2 * MARGIN, height: height - MARGIN / 2, spare: COLD_UNDER };
  const style = { "--cold": `${COLD}rem`, "--margin": `${MARGIN}rem` };
  return h(
    "div",
    { key: "board", class: wide ? "zones wide" : "zones", style },
    h(
      "section",
      { id: "inside", "aria-label": "Hot zone" },
      hotZone(board, now, room, handles) ?? nobodyInside(),
    ),
    h(
      "section",
      { id: "side", "aria-label": "Cold zone", tabindex: 0 },
      coldZone(board, now, handles),
      sideNotes(board, now, lost),
    ),
  );
}

function nobodyInside() {
  const { stations, alerts, units } = app.board;
  const deaf = alerts.some((a) => ["hub", "station"].includes(a.about) || a.kind === "late_entry");
  let advice = units.length ? "Touch a unit to give it work." : "";
  if (!stations.some((station) => station.online)) {
    advice += " No station is live, so entries must be logged by hand.";
  }
  if (deaf) advice = "A door may not be reporting: check the stations.";
  return h(
    "div",
    { class: "empty" },
    h("h2", {}, "Nobody is tapped in"),
    h("p", {}, advice),
    !units.length && panelButton("Check in the first unit", "check_in", checkInPanel),
  );
}
