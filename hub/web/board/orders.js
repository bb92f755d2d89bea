// Sends orders to the hub, from buttons and dialogs. A refusal is always shown.

/** @import { Live } from "./live.js" */
import { byId } from "./dom.js";
import { door } from "./words.js";

const PATIENCE_MS = 6000;
const DIALOG_ORDERS = { open: "open_incident", close: "close_incident", account: "account_for" };

/** @param {Live} live */
export function listenForOrders(live) {
  document.addEventListener("click", (event) => {
    const button = event.target instanceof Element && event.target.closest("[data-action]");
    if (button instanceof HTMLElement) act(button, live);
  });
  for (const [name, order] of Object.entries(DIALOG_ORDERS)) {
    const { dialog, form, error } = parts(name);
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      const fields = [...new FormData(form)].filter(([, value]) => String(value).trim());
      error.textContent = await send({ do: order, ...Object.fromEntries(fields) }, live);
      if (!error.textContent) dialog.close();
    });
  }
}

/**
 * @param {HTMLElement} button
 * @param {Live} live
 */
async function act(button, live) {
  const { action, alerts, member, name } = button.dataset;
  if (action === "acknowledge") {
    /** @type {object[]} */
    const which = JSON.parse(alerts ?? "[]");
    const answers = which.map((alert) => send({ do: "acknowledge", ...alert }, live));
    showRefusal((await Promise.all(answers)).find(Boolean) ?? "");
  } else if (action === "account") {
    const form = ask("account", name);
    /** @type {HTMLInputElement} */ (form.elements.namedItem("member")).value = member ?? "";
  } else if (action === "close") {
    ask("close", closingAdvice(live));
  } else if (action === "open") {
    ask("open");
  } else if (action === "cancel") {
    button.closest("dialog")?.close();
  }
}

/** @param {Live} live */
function closingAdvice(live) {
  const unsure = (live.board?.stations ?? []).filter((s) => s.silent_since || s.backlog);
  if (!unsure.length) return "The board is cleared, and the log is kept.";
  const doors = unsure.map((station) => door(station.id)).join(", ");
  return `${doors} may hold taps that the hub has not seen. Call the roll first.`;
}

/** @param {string} name */
function parts(name) {
  const dialog = /** @type {HTMLDialogElement} */ (byId(`${name}-dialog`));
  const form = /** @type {HTMLFormElement} */ (dialog.querySelector("form"));
  return { dialog, form, error: /** @type {HTMLElement} */ (form.querySelector(".error")) };
}

/**
 * @param {string} name
 * @param {string} [about]
 */
function ask(name, about = "") {
  const { dialog, form, error } = parts(name);
  form.reset();
  error.textContent = "";
  form.querySelector(".about")?.replaceChildren(about);
  dialog.showModal();
  return form;
}

let refusalTimer = 0;

/** @param {string} text */
function showRefusal(text) {
  const refusal = byId("refusal");
  refusal.textContent = text;
  refusal.hidden = !text;
  clearTimeout(refusalTimer);
  if (text) refusalTimer = setTimeout(() => showRefusal(""), 8000);
}

/**
 * @param {object} order
 * @param {Live} live
 * @returns {Promise<string>} Why it was not carried out, or "" if it was.
 */
async function send(order, live) {
  if (live.lost) return "Not sent: there is no contact with the hub.";
  try {
    const response = await fetch("/api/commands", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(order),
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const answer = await response.json();
    if (answer.caution) showRefusal(answer.caution);
    return response.ok ? "" : answer.detail;
  } catch {
    return "The hub did not answer. Check the board, then try again.";
  }
}
