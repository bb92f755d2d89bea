// Asks the station for its state several times a second, and draws it.

import { byHand } from "./by-hand.js";
import { drawInside } from "./inside.js";
import { ask, make, part, write } from "./kit.js";
import { canSound, sound } from "./sound.js";

/** @import {Last, State} from "./kit.js" */

const EVERY_MS = 250;
const LOST_MS = 2500;
const FRESH_MS = 10_000;

/** @type {State | null} */
let state = null;
let drawnAt = performance.now();

/**
 * @param {HTMLElement} list
 * @param {[string, string][]} items each one's class and text
 */
function drawList(list, items) {
  const summary = JSON.stringify(items);
  if (list.dataset.shown === summary) return;
  list.dataset.shown = summary;
  list.replaceChildren(...items.map(([className, text]) => make("li", { className }, text)));
}

/** @param {State} now */
function drawHealth(now) {
  const hub = now.in_reach === null ? "Looking for the hub" : "Hub OUT OF REACH";
  /** @type {[string, string][]} */
  const items = [now.in_reach ? ["", "Hub in reach"] : ["caution", hub]];
  if (now.backlog && !now.in_reach) items.push(["", `${now.backlog} to send`]);
  if (!now.has_roster) items.push(["caution", "No roster yet"]);
  for (const { pad, ok } of now.readers) {
    items.push([ok ? "" : "danger", `${pad.toUpperCase()} pad ${ok ? "ready" : "DOWN"}`]);
  }
  drawList(part("health"), items);
}

/** @param {State} now */
function drawNotices(now) {
  part("lent").hidden = !now.lent_pad;
  write(
    part("lent"),
    `ENROLLING on the ${now.lent_pad?.toUpperCase()} pad: its taps do NOT count.`,
  );
  part("alarms").hidden = now.alarms.length === 0;
  part("silence").hidden = !now.alarms.some((alarm) => alarm.sounding);
  // A crew of four overdue is one line.
  const headings = [...new Set(now.alarms.map(({ heading }) => heading))];
  drawList(
    part("alarm-list"),
    headings.map((heading) => {
      const alike = now.alarms.filter((alarm) => alarm.heading === heading);
      const details = alike.map(({ detail }) => detail).join(" · ");
      return [alike[0].kind === "fault" ? "caution" : "danger", `${heading}: ${details}`];
    }),
  );
}

/** @param {Last} last */
function drawLast(last) {
  const seconds = Math.floor(last.ago_ms / 1000);
  part("last").dataset.cue = last.ago_ms < FRESH_MS ? last.cue : "";
  write(part("last-way"), last.heading);
  write(part("last-name"), last.name);
  write(part("last-caution"), last.caution);
  write(
    part("last-when"),
    seconds < 60 ? `${seconds} s ago` : `${Math.floor(seconds / 60)} min ago`,
  );
}

/** @param {State} now */
function draw(now) {
  document.title = `Door ${now.door}`;
  write(part("door"), `Door ${now.door}`);
  drawHealth(now);
  drawNotices(now);
  if (now.last) drawLast(now.last);
  drawInside(now, (person) => byHand("out", person));
  const way = part("read-out");
  way.hidden = !now.has_door_pad;
  way.classList.toggle("reading-out", now.reading_out);
  write(way, now.reading_out ? "Pad reads OUT" : "Pad reads IN: touch for OUT");
}

async function follow() {
  try {
    const now = await ask("/state");
    draw(now);
    [state, drawnAt] = [now, performance.now()];
  } catch {
    // A fault in drawing is as bad as silence, and `watch` shows both.
  }
  setTimeout(follow, EVERY_MS);
}

function watch() {
  const lost = performance.now() - drawnAt > LOST_MS;
  part("lost").hidden = !lost;
  document.body.classList.toggle("stale", lost);
  part("sound").hidden = canSound() || Boolean(state?.has_buzzer);
  const alarm = state?.alarms.find(({ sounding }) => sounding);
  sound(lost ? "fault" : alarm?.kind);
}

/** @param {string} action */
function press(action) {
  // If it fails the button stays as it was, and a lost station has its own banner.
  ask("/do", { do: action }).catch(() => {});
}

part("hand-in").onclick = () => byHand("in");
part("hand-out").onclick = () => byHand("out");
part("silence").onclick = () => press("silence");
part("read-out").onclick = () => press("read_out");
setInterval(watch, EVERY_MS);
follow();
