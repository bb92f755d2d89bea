// The header's figures and the footer's buttons.

/** @import { Board } from "./types.js" */
import { countInside } from "./crews.js";
import { h } from "./dom.js";
import { clock, duration, ms } from "./words.js";

const NOTICE_MS = 60_000;

/**
 * @param {Board} board
 * @param {number} now
 * @param {string} status
 */
export function header(board, now, status) {
  const { incident } = board;
  return [
    board.drill && h("span", { class: "drill" }, "DRILL"),
    h(
      "h1",
      {},
      incident?.name ?? "AllOut",
      h("small", {}, incident ? situation(board, incident.level) : "No incident"),
    ),
    h(
      "dl",
      {},
      figure("inside", "Inside", String(countInside(board.members))),
      figure("on-scene", "On scene", String(board.members.length)),
      incident && figure("elapsed", "Elapsed", duration(now - ms(incident.opened_at))),
      figure("clock", status, clock(now, true)),
    ),
  ];
}

/**
 * @param {Board} board
 * @param {number} now
 * @param {boolean} muted
 */
export function footer(board, now, muted) {
  const { notice } = board;
  const command = board.role === "command";
  return [
    command && !board.incident && button("open", "Open incident"),
    command && board.incident?.named === false && button("open", "Name incident"),
    command && board.incident && button("close", "Close incident"),
    notice && now - ms(notice.at) < NOTICE_MS && h("p", { role: "status" }, notice.text),
    muted
      ? button("sound", "◆ Sound is off: touch here", "sound warning")
      : button("sound", "Test sound", "sound"),
  ];
}

/**
 * @param {Board} board
 * @param {number} level
 */
function situation({ command }, level) {
  const who = command?.commander && `IC ${command.commander.name}`;
  const parts = [`Level ${"I".repeat(level)}`, command?.strategy, who, command?.channel];
  return parts.filter(Boolean).join(" · ");
}

/**
 * @param {string} key
 * @param {string} label
 * @param {string} value
 */
function figure(key, label, value) {
  return h("div", { "data-key": key }, h("dt", {}, label), h("dd", {}, value));
}

/**
 * @param {string} action
 * @param {string} label
 */
function button(action, label, style = "") {
  return h("button", { "data-key": action, "data-action": action, class: style }, label);
}
