// What is heard on the radio: answers, silence, and progress reports.

/** @import { Panel } from "../types.js" */
import { app, memberOf } from "../app.js";
import { group, orderButton } from "../kit/controls.js";
import { form } from "../kit/form.js";
import { called } from "../kit/words.js";

/**
 * @param {{unit: string} | {member: string}} who
 * @param {string} name
 */
export function contactButtons(who, name) {
  return [
    orderButton("Answered", { do: "contact", ...who, answered: true }, `${name} answered`),
    orderButton("No answer", { do: "contact", ...who, answered: false }, `${name} did not answer`),
  ];
}

/**
 * @param {string | null} unit
 * @param {string[]} members Those to offer by name.
 * @returns {Panel}
 */
export function contactPanel(unit, members) {
  const names = members.map((id) => memberOf(id)?.name ?? id);
  return {
    title: "Radio contact",
    body: () => [
      members.map((member, n) => group(names[n], contactButtons({ member }, names[n]), "wide")),
      unit && group(`All of ${called(unit, app.board)}`, contactButtons({ unit }, unit), "wide"),
    ],
  };
}

/** @param {string} unit */
export function progressPanel(unit) {
  const offered = {
    Conditions: ["Light smoke", "Heavy smoke", "High heat", "Fire knocked down"],
    Actions: ["Attacking", "Searching", "Venting", "Withdrawing"],
    Needs: ["Nothing", "Another line", "Another crew", "Relief"],
  };
  return form({
    title: `${unit} reports`,
    fields: Object.entries(offered).map(([label, options]) => {
      return { name: label.toLowerCase(), label, options, typed: true };
    }),
    submit: "Log it",
    order: (answers) => ({ do: "report_can", unit, ...answers }),
    said: `${unit}'s report logged`,
  });
}

export function suddenEventPanel() {
  const options = ["Collapse", "Flashover", "Explosion", "Water lost"];
  return form({
    title: "Sudden event",
    fields: [
      {
        name: "what",
        label: `What happened. It calls for a ${app.board.words.par}`,
        options,
        typed: true,
      },
    ],
    order: ({ what }) => ({ do: "sudden_event", what }),
    said: "Sudden event logged",
  });
}
