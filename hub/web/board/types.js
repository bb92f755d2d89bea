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
 * @property {boolean} missing
 * @property {boolean} mayday
 * @property {string | null} colour
 * @property {string | null} place
 * @property {string | null} unfit
 * @property {{pressure: number, unit: string} | null} gauge
 */

/**
 * @typedef {object} Alert
 * @property {string} id
 * @property {string} kind
 * @property {string} subject
 * @property {"member" | "unit" | "incident" | "supervisor" | "station" | "hub"} about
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
 * @property {Record<string, string>} words
 * @property {Command | null} command
 * @property {{started_at: string | null, roll: OnRoll[], to_call: string[]} | null} par
 * @property {{subject: string, called_at: string}[]} maydays
 * @property {Evacuation | null} evacuation
 * @property {{at: string, text: string} | null} notice
 * @property {Unit[]} responding
 * @property {Member[]} members
 * @property {Unit[]} units
 * @property {Station[]} stations
 * @property {Alert[]} alerts
 * @property {Alert[]} cleared
 * @property {Event[]} latest
 * @property {"command" | "entry" | "view"} role
 * @property {string | null} demo_pads
 */

/**
 * @typedef {object} Command
 * @property {string | null} name
 * @property {string | null} channel
 * @property {string | null} strategy
 * @property {{name: string} | null} commander
 */

/**
 * @typedef {object} Evacuation
 * @property {string} ordered_at
 * @property {string[]} muster
 * @property {string[]} confirmed
 * @property {string[]} unconfirmed
 */

/** @typedef {{id: string, at: string, approximate: boolean, text: string, struck: boolean}} Event */
/** @typedef {{unit: string, members: string[], state: string}} OnRoll */
/** @typedef {{id: string, members: string[], assignment: string | null}} Unit */
/** @typedef {"emergency" | "warning" | "advisory"} Priority */

export {};
