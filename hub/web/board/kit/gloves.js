// Makes a gloved touch count. A browser drops a tap that slides a little, or that comes while a
// thumb or a drop of water rests on the screen, so the page turns touches into clicks itself.

/** A touch that goes further than this is a scroll or a drag. */
export const WANDER_PX = 32;
const SCROLLED_PX = 12;
/** A touch this soon after scrolling is there to stop it. */
const COASTING_MS = 100;

/** @type {Map<number, {button: HTMLElement, x: number, y: number, top: number}>} */
const touches = new Map();
let scrolledAt = Number.NEGATIVE_INFINITY;

export function listenForGloves() {
  document.addEventListener("scroll", noteScroll, true);
  document.addEventListener("touchstart", begin, { passive: true });
  document.addEventListener("touchmove", move, { passive: true });
  document.addEventListener("touchend", end, { passive: false });
  document.addEventListener("touchcancel", ({ changedTouches }) => {
    for (const { identifier } of changedTouches) touches.delete(identifier);
  });
}

function noteScroll() {
  scrolledAt = performance.now();
}

/** @param {TouchEvent} event */
function begin({ changedTouches }) {
  for (const { identifier, target, clientX: x, clientY: y } of changedTouches) {
    const button = target instanceof Element && target.closest("button");
    if (button && performance.now() - scrolledAt > COASTING_MS) {
      touches.set(identifier, { button, x, y, top: button.getBoundingClientRect().top });
    }
  }
}

/** @param {TouchEvent} event */
function move({ changedTouches }) {
  for (const { identifier, clientX, clientY } of changedTouches) {
    const began = touches.get(identifier);
    if (began && Math.hypot(clientX - began.x, clientY - began.y) >= WANDER_PX) {
      touches.delete(identifier);
    }
  }
}

/** @param {TouchEvent} event */
function end(event) {
  for (const { identifier } of event.changedTouches) {
    const began = touches.get(identifier);
    touches.delete(identifier);
    if (!began) continue;
    if (event.cancelable) event.preventDefault(); // or the browser's own click would follow
    const { button, top } = began;
    if (Math.abs(button.getBoundingClientRect().top - top) > SCROLLED_PX) continue;
    button.focus({ preventScroll: true });
    button.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, detail: 1 }));
  }
}
