// The shapes that /api/live sends. docs/api.md describes each field.

/**
 * @typedef {object} Member
 * @property {string} id
 * @property {string} name
 * @property {string} unit
 * @property {"inside" | "outside"} status
 * @property {string | null} door
 * @property {string | null} entered_at
 * @property {string | null} due_at
 * @property {string | null} exited_at
 * @property {number | null} limit_s
 * @property {boolean} approximate
 * @property {boolean} exit_in_doubt
 * @property {boolean} stays_outside
 * @property {boolean} unconfirmed
 */

/**
 * @typedef {object} Alert
 * @property {string} id
 * @property {string} kind
 * @property {string} subject
 * @property {"member" | "station" | "hub"} about
 * @property {string} name
 * @property {Priority} priority
 * @property {string} detail
 * @property {string} raised_at
 * @property {string | null} cleared_at
 * @property {boolean} acknowledged
 * @property {string | null} acknowledged_at
 */

/**
 * @typedef {object} Station
 * @property {string} id
 * @property {boolean} online
 * @property {number} backlog
 * @property {{pad: string, ok: boolean}[]} readers
 * @property {string | null} silent_since
 */

/**
 * @typedef {object} Board
 * @property {{name: string, named: boolean, level: number, opened_at: string} | null} incident
 * @property {boolean} drill
 * @property {Member[]} members
 * @property {Unit[]} units
 * @property {Station[]} stations
 * @property {Alert[]} alerts
 * @property {Alert[]} cleared
 * @property {{id: string, at: string, approximate: boolean, text: string}[]} latest
 * @property {"command" | "entry" | "view"} role
 * @property {string | null} demo_pads
 */

/** @typedef {{id: string, members: string[]}} Unit */
/** @typedef {"emergency" | "warning" | "advisory"} Priority */

export {};
