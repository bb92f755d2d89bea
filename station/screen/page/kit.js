// Elements, and requests to the station.

const PATIENCE_MS = 3000;

/**
 * @typedef {{id: string, name: string, unit: string | null, may_enter: boolean,
 *   declared: boolean}} Person
 * @typedef {Person & {door: string, ours: boolean, left_ms: number | null,
 *   trouble: string | null}} Inside
 * @typedef {{kind: string, heading: string, detail: string, sounding: boolean}} Alarm
 * @typedef {{cue: string, heading: string, name: string, caution: string, ago_ms: number}} Last
 * @typedef {{door: string, in_reach: boolean | null, backlog: number, has_roster: boolean,
 *   has_door_pad: boolean, has_buzzer: boolean, reading_out: boolean, lent_pad: string | null,
 *   warn_ms: number, readers: {pad: string, ok: boolean}[], alarms: Alarm[], last: Last | null,
 *   inside: Inside[]}} State
 */

/** @param {string} id */
export function part(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Name} name
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
export function make(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}

/**
 * A screen reader says a live region again whenever it is written, even with the same words.
 * @param {Element} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Person} person */
export function remarks(person) {
  const said = [
    person.unit,
    person.declared && "self-declared",
    !person.may_enter && "NOT QUALIFIED",
  ];
  return said.filter(Boolean).join(" · ");
}

/**
 * @param {string} path
 * @param {object} [action]
 */
export async function ask(path, action) {
  const sending = action ? { method: "POST", body: JSON.stringify(action) } : {};
  let response;
  try {
    response = await fetch(path, { ...sending, signal: AbortSignal.timeout(PATIENCE_MS) });
  } catch {
    throw new Error("The station did not answer. Check the list, and try again.");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}
