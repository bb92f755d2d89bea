// Draws the board at every message from the hub, and four times a second for the countdowns.

/** @import { Board } from "./types.js" */
import { banners } from "./banners.js";
import { insideCards } from "./crews.js";
import { byId, h, show } from "./dom.js";
import { footer, header } from "./frame.js";
import { Live } from "./live.js";
import { listenForOrders } from "./orders.js";
import { side } from "./side.js";
import { Sound } from "./sound.js";
import { clock } from "./words.js";

const live = new Live(draw);
const sound = new Sound();

function draw() {
  const { board, lost } = live;
  const now = live.now();
  sound.keep(alarm(board, lost));

  const since = board ? ` This board is as of ${clock(live.heardAt, true)}.` : "";
  show(byId("no-contact"), [h("strong", {}, "NO CONTACT WITH HUB"), `${since} Use the radio.`]);
  byId("no-contact").hidden = !lost;
  if (!board) return;

  const status = `${lost ? "No contact" : "● Live"} · sound ${sound.blocked ? "off" : "on"}`;
  show(byId("header"), header(board, now, status));
  show(byId("banners"), banners(board, now));
  show(byId("inside"), insideCards(board, now));
  show(byId("side"), side(board, now, lost));
  show(byId("footer"), footer(board, now, sound.blocked));
  if (board.demo_pads && !byId("demo-pads")) {
    document.body.append(h("iframe", { id: "demo-pads", title: "Demo", src: board.demo_pads }));
  }
}

/**
 * @param {Board | null} board
 * @param {boolean} lost
 */
function alarm(board, lost) {
  const sounding = new Set(board?.alerts.filter((a) => !a.acknowledged).map((a) => a.priority));
  if (sounding.has("emergency")) return "emergency";
  if (lost) return "lost";
  return sounding.has("warning") ? "warning" : null;
}

function tick() {
  live.keepUp();
  draw();
}

document.addEventListener("keydown", () => sound.unblock());
document.addEventListener("click", async (event) => {
  const isTest = event.target instanceof Element && event.target.closest("[data-action=sound]");
  await sound.unblock();
  if (isTest) sound.play("warning");
});
document.addEventListener("visibilitychange", tick);
listenForOrders(live);
setInterval(tick, 250);
tick();
