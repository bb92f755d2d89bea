// Walking down the roster: whose turn it is, giving them a tag, and the way back.

/** @import { Holder } from "../types.js" */
import { sound } from "../alarm/sound.js";
import { app, route } from "../app.js";
import { ask, isUnanswered, reason } from "../link/orders.js";
import { BorrowedPad } from "../link/pad.js";
import { holders, keyOf, listings, workingTags } from "./holders.js";

class Walk {
  /** @type {Holder["kind"] | "revoked"} */
  list = "member";
  /** @type {BorrowedPad | null} */
  pad = null;
  /** @type {{text: string, good: boolean} | null} What came of the last tag. */
  outcome = null;
  /** @type {{holder: Holder, tag: string | null}[]} With no tag, they were skipped. */
  behind = [];

  /** @type {Holder | null} */
  #chosen = null;
  /** @type {Set<string>} The list of tags lags behind, and knows nothing of skipping. */
  #passed = new Set();
  /** Where among the members it goes on from. */
  #place = 0;
  #moves = 0;
  #busy = false;
  /** A tag that the hub may have given without saying so. */
  #unanswered = "";

  /** @returns {Holder | null} */
  get next() {
    const all = holders();
    if (!all || this.list === "revoked") return null;
    if (this.#chosen) return this.#chosen;
    if (this.list === "pool") return this.#freeLabel(all.pool);
    const due = (/** @type {Holder} */ it) =>
      !workingTags(it).length && !this.#passed.has(keyOf(it));
    const from = this.list === "member" ? this.#place : 0;
    const list = all[this.list];
    return list.find((it, index) => index >= from && due(it)) ?? list.find(due) ?? null;
  }

  turn() {
    const { next } = this;
    return `${this.#moves} ${next && keyOf(next)}`;
  }

  /** @param {Walk["list"]} list */
  show(list) {
    this.list = list;
    this.#turnTo(null);
  }

  /** @param {Holder} holder */
  choose(holder) {
    this.list = holder.kind;
    this.#turnTo(holder);
  }

  goRoundAgain() {
    this.#passed.clear();
    this.#place = 0;
  }

  /**
   * @param {string} station
   * @param {string} pad
   */
  borrow(station, pad) {
    this.pad = new BorrowedPad(station, pad, this);
  }

  /** Call often. A pad is kept only while its officer can see whose turn it is. */
  keepPad() {
    if (!this.pad || this.pad.ended) return;
    if (route()[0] !== "tags") this.pad.giveBack();
    else if (document.hidden) this.pad.end("The page was hidden.");
    else this.pad.keep();
  }

  /**
   * @param {string} text
   * @returns {Promise<boolean>} Whether it has been dealt with, for better or worse.
   */
  async take(text) {
    const holder = this.next;
    if (this.#busy) return false;
    if (!holder) return this.#tell(whose(text), true);
    const attempt = `${text} ${keyOf(holder)}`;
    try {
      const { tag, repeat } = await this.#change("add", text, holder);
      if (repeat && attempt !== this.#unanswered) {
        return this.#tell(`${holder.name} has ${tag} already. Tap another, or skip.`, false);
      }
      this.#unanswered = "";
      this.#pass(holder, tag);
      return this.#tell(`${holder.name} has ${tag}.`, true);
    } catch (error) {
      if (!isUnanswered(error)) return this.#tell(`Not given. ${reason(error)}`, false);
      this.#unanswered = attempt;
      return !this.#tell(`${reason(error)} ${holder.name} may not have it yet.`, false);
    }
  }

  skip() {
    const holder = this.next;
    if (!holder || this.#busy) return;
    this.#pass(holder, null);
    this.#tell(`Skipped ${holder.name}.`, true);
  }

  async undo() {
    const last = this.behind.at(-1);
    if (!last || this.#busy) return;
    const { holder, tag } = last;
    try {
      if (tag) await this.#change("remove", tag, holder);
    } catch (error) {
      if (!isUnanswered(error)) this.behind.pop(); // it has been changed since, somewhere else
      this.#tell(`Not undone. ${reason(error)}`, false);
      return;
    }
    this.behind.pop();
    this.#passed.delete(keyOf(holder));
    this.choose(holder);
    this.#tell(tag ? `Took ${tag} back from ${holder.name}.` : `Back to ${holder.name}.`, true);
  }

  /**
   * @param {"add" | "remove"} action
   * @param {string} tag
   * @param {Holder} holder
   */
  async #change(action, tag, holder) {
    // The hub may push its new roster before it answers, and the name must not run ahead.
    const chosen = this.#chosen;
    const held = this.next;
    this.#chosen = held;
    this.#busy = true;
    try {
      return await ask("tags", { do: action, tag, kind: holder.kind, holder: holder.id });
    } catch (error) {
      if (!isUnanswered(error) && this.#chosen === held) this.#chosen = chosen;
      throw error;
    } finally {
      this.#busy = false;
    }
  }

  /**
   * @param {Holder} holder
   * @param {string | null} tag
   */
  #pass(holder, tag) {
    this.behind.push({ holder, tag });
    this.#passed.add(keyOf(holder));
    if (holder.kind === "member" && !workingTags(holder).length) {
      this.#place = holders()?.member.findIndex((it) => it.id === holder.id) ?? 0;
    }
    this.#turnTo(null);
  }

  /** @param {Holder | null} holder */
  #turnTo(holder) {
    this.#chosen = holder;
    this.#moves += 1;
  }

  /**
   * @param {Holder[]} pool
   * @returns {Holder}
   */
  #freeLabel(pool) {
    const taken = new Set(pool.map(({ id }) => id.toUpperCase()));
    for (let number = 1; ; number += 1) {
      const id = `T${number}`;
      if (taken.has(id) || this.#passed.has(keyOf({ kind: "pool", id }))) continue;
      return { kind: "pool", id, name: id, about: "Write this on the tag", tags: [] };
    }
  }

  /**
   * @param {string} text
   * @param {boolean} good
   */
  #tell(text, good) {
    this.outcome = { text, good };
    if (!good) sound.play("refused");
    app.redraw();
    return true;
  }
}

export const walk = new Walk();

/** @param {string} tag */
function whose(tag) {
  const it = listings.value?.find((listing) => listing.tag === tag);
  if (!it) return `${tag} is nobody's. To give it, first choose who gets it.`;
  return it.revoked ? `${tag} was revoked from ${it.name}.` : `${tag} is listed for ${it.name}.`;
}
