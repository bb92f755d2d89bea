// Air and rest: pressures, cylinders, limits, and holding someone in Rehab.

/** @import { Member, Option, Panel } from "../types.js" */
/** @import { Field } from "../kit/form.js" */
import { setting } from "../app.js";
import { group, toggle } from "../kit/controls.js";
import { form } from "../kit/form.js";
import { choices } from "../link/lookups.js";
import { reasonField, workPlaces } from "./options.js";

const STEPS = { psi: 250, bar: 20 };
const MINUTES = [5, 8, 10, 12, 15, 20, 25, 30, 45, 60];

const scale = setting("pressure");

/**
 * @param {Member} member
 * @returns {Panel}
 */
export function gaugePanel({ id, name }) {
  const title = `Pressure: ${name}`;
  /** @param {"psi" | "bar"} unit */
  const inScale = (unit) => {
    const count = Math.floor(choices().full[unit] / STEPS[unit]);
    const options = Array.from({ length: count }, (_, index) => (count - index) * STEPS[unit]);
    const label = `Reading in ${unit}, rounded down`;
    return form({
      title,
      fields: [
        { name: unit, label, options, typed: true, number: true, needed: true, shape: "narrow" },
      ],
      order: (answers) => ({ do: "gauge", member: id, ...answers }),
      said: `${name}'s pressure logged`,
    });
  };
  const forms = { psi: inScale("psi"), bar: inScale("bar") };
  const chosen = () => (scale.get() === "bar" ? "bar" : "psi");
  return {
    title,
    body: () => [
      group(
        "",
        ["psi", "bar"].map((it) => toggle(it, it === chosen(), () => scale.set(it))),
      ),
      forms[chosen()].body(),
    ],
  };
}

/** @param {Member} member */
export function cylinderPanel({ id, name, cylinder }) {
  /** @type {Option[]} */
  const options = choices().cylinders.map((minutes) => [minutes, `${minutes} minutes`]);
  return form({
    title: `New cylinder: ${name}`,
    fields: [{ name: "cylinder", label: "Its rating", options, value: cylinder }],
    order: (answers) => ({ do: "change_cylinder", member: id, ...answers }),
    said: `${name} has a new cylinder`,
  });
}

/** @param {Member} member */
export function unfitPanel({ id, name }) {
  return form({
    title: `Hold ${name} as unfit`,
    fields: [reasonField(["Vital signs", "Heat", "Exhausted", "Injured"])],
    order: ({ reason }) => ({ do: "hold_unfit", member: id, reason }),
    said: `${name} is held as unfit`,
  });
}

/** @param {string} unit */
export function limitPanel(unit) {
  return form({
    title: `Time limit: ${unit}`,
    fields: [
      minutesField("minutes", "Minutes inside. With none, the usual limit", MINUTES),
      reasonField(["Heavy work", "Long way out", "Light work", "Back to usual"]),
    ],
    submit: "Set the limit",
    order: (answers) => ({ do: "set_limit", unit, ...answers }),
    said: `${unit}'s limit is set`,
  });
}

export function zonePanel() {
  return form({
    title: "A zone's limit",
    fields: [
      { name: "name", label: "Place", options: workPlaces(), typed: true, needed: true },
      minutesField("minutes", "Minutes inside. With none, the cylinder's", MINUTES),
      minutesField("travel_minutes", "Less minutes of travel", [1, 2, 3, 5, 10]),
      minutesField("decon_minutes", "Less minutes of decon", [1, 2, 3, 5, 10]),
      reasonField(["Hazmat", "Long way out", "Heavy work"]),
    ],
    submit: "Set the limit",
    order: (answers) => ({ do: "set_zone", ...answers }),
    said: "The zone's limit is set",
  });
}

/**
 * @param {string} name
 * @param {string} label
 * @param {number[]} options
 * @returns {Field}
 */
function minutesField(name, label, options) {
  return { name, label, options, typed: true, number: true, shape: "narrow" };
}
