// A station's pad, borrowed for enrolling tags.
//
// Each name on the screen gets a loan of its own, and the station marks each read with its loan.
// So a read that comes late or twice can only ever go to the name that was up when it was made.

import { app, say } from "../app.js";
import { ask, isUnanswered, reason } from "./orders.js";

const WATCH_MS = 250;
/** With no word for this long, the pad may be recording real taps again. */
const UNSURE_MS = 2000;
const STOP = "Stop tapping: the pad is not borrowed.";

/**
 * @typedef {object} Taker
 * @property {() => string} turn It changes whenever the name on the screen does.
 * @property {(tag: string) => Promise<boolean>} take False to be offered the same read again.
 */

export class BorrowedPad {
  /** Why it records real taps again. */
  ended = "";
  givenBack = false;

  /** @type {{id: string, turn: string, taken: number, ready: boolean} | null} */
  #loan = null;
  #busy = false;
  #askedAt = Number.NEGATIVE_INFINITY;
  #sureAt = performance.now();

  /**
   * @param {string} station
   * @param {string} pad
   * @param {Taker} taker
   */
  constructor(station, pad, taker) {
    this.station = station;
    this.pad = pad;
    this.taker = taker;
    if (app.said?.text === STOP) app.said = null;
  }

  get state() {
    if (this.ended) return "ended";
    if (performance.now() - this.#sureAt > UNSURE_MS) return "unsure";
    return this.#loan?.ready && this.#loan.turn === this.taker.turn() ? "ready" : "waiting";
  }

  /** Call often. The hub ends a loan that nobody asks about. */
  async keep() {
    if (this.ended || this.#busy || performance.now() - this.#askedAt < WATCH_MS) return;
    const before = this.state;
    this.#busy = true;
    this.#askedAt = performance.now();
    try {
      await (this.#loan?.turn === this.taker.turn() ? this.#watch() : this.#borrow());
    } catch (error) {
      if (!isUnanswered(error)) this.end(reason(error));
    }
    this.#busy = false;
    if (this.state !== before) app.redraw();
  }

  giveBack() {
    this.givenBack = true;
    this.end("You gave it back.");
  }

  /** @param {string} why */
  end(why) {
    const news = !this.ended && !this.givenBack;
    this.ended ||= why;
    if (news) say(STOP, "caution");
    // If this is lost, the hub ends the loan by itself.
    if (this.#loan) ask(`lent-pad/${this.#loan.id}/end`, {}).catch(() => {});
    this.#loan = null;
  }

  async #borrow() {
    const turn = this.taker.turn();
    this.#loan = null; // the hub drops it, even if its answer never comes
    const { id } = await ask("lent-pad", { station: this.station, pad: this.pad });
    this.#loan = { id, turn, taken: 0, ready: false };
    this.#sureAt = this.#askedAt;
    if (this.ended) this.end(this.ended);
  }

  async #watch() {
    const loan = this.#loan;
    if (!loan) return;
    const { ready, reads, ended } = await ask(`lent-pad/${loan.id}/watch`, {});
    loan.ready = ready;
    this.#sureAt = this.#askedAt;
    if (ended) this.end(ended);
    while (loan.taken < reads.length && loan.turn === this.taker.turn()) {
      if (!(await this.taker.take(reads[loan.taken]))) return;
      loan.taken += 1;
    }
  }
}
