// The alarm: a pattern for each kind of trouble. Browsers stay mute until the page is touched.

/** @import { Board } from "../types.js" */
import { ms } from "../kit/words.js";

/** Each repeats `every` so many seconds. Notes are [start in seconds, length in seconds, hertz]. */
const PATTERNS = {
  emergency: {
    every: 1.5,
    notes: [
      [0, 0.25, 1320],
      [0.25, 0.25, 990],
      [0.5, 0.25, 1320],
      [0.75, 0.25, 990],
    ],
  },
  lost: {
    every: 3,
    notes: [
      [0, 0.4, 520],
      [0.45, 0.6, 390],
    ],
  },
  warning: {
    every: 4,
    notes: [
      [0, 0.12, 780],
      [0.25, 0.12, 780],
    ],
  },
  evacuation: {
    every: 20,
    notes: [
      [0, 0.7, 1760],
      [0.9, 0.7, 1760],
      [1.8, 0.7, 1760],
    ],
  },
  refused: { every: 0, notes: [[0, 0.2, 196]] },
};

const HUSH_MS = 120_000;

/** @typedef {keyof typeof PATTERNS} Pattern */

class Sound {
  #context = new AudioContext();
  /** @type {Map<Pattern, number>} What is sounding, and when each is next due. */
  #playing = new Map();
  /** @type {number | null} */
  #hushedAt = null;

  get blocked() {
    return this.#context.state !== "running";
  }

  get hushed() {
    return this.#hushedAt !== null;
  }

  /** Call from a touch or a key press. */
  unblock() {
    // On plain http there is no wake lock. The manual says to turn off the screen's sleep.
    navigator.wakeLock?.request().catch(() => {});
    return this.#context.resume();
  }

  /**
   * With no hub to acknowledge to, this device alone can be silenced for a while.
   * @param {number} now
   */
  hush(now) {
    this.#hushedAt = now;
  }

  /**
   * Call often.
   * @param {Board | null} board
   * @param {number | null} lostAt When the hub last spoke, if it has gone silent.
   * @param {number} now
   */
  keep(board, lostAt, now) {
    if (lostAt === null || now > (this.#hushedAt ?? 0) + HUSH_MS) this.#hushedAt = null;
    if (this.blocked) return;
    // An evacuation cannot be acknowledged, so it is a reminder that masks no other alarm.
    /** @type {Pattern | null} */
    const mustering = board?.evacuation && !this.hushed ? "evacuation" : null;
    const before = this.#playing;
    this.#playing = new Map();
    for (const pattern of [this.#calledFor(board, lostAt, now), mustering]) {
      if (!pattern) continue;
      let due = before.get(pattern) ?? 0;
      if (performance.now() >= due) {
        due = performance.now() + PATTERNS[pattern].every * 1000;
        this.play(pattern);
      }
      this.#playing.set(pattern, due);
    }
  }

  /** @param {Pattern} pattern */
  play(pattern) {
    const volume = new GainNode(this.#context, { gain: 0.4 });
    volume.connect(this.#context.destination);
    for (const [start, length, frequency] of PATTERNS[pattern].notes) {
      const tone = new OscillatorNode(this.#context, { type: "square", frequency });
      tone.connect(volume);
      tone.start(this.#context.currentTime + start);
      tone.stop(this.#context.currentTime + start + length);
    }
  }

  /**
   * @param {Board | null} board
   * @param {number | null} lostAt
   * @param {number} now
   * @returns {Pattern | null}
   */
  #calledFor(board, lostAt, now) {
    const sounding = new Set(board?.alerts.filter((a) => !a.acknowledged).map((a) => a.priority));
    if (lostAt === null) {
      return sounding.has("emergency") ? "emergency" : sounding.has("warning") ? "warning" : null;
    }
    // The hub cannot raise overdue now, so the page does, for any deadline not yet silenced.
    const since = this.#hushedAt ?? lostAt;
    if (board?.members.some((m) => since < ms(m.due_at) && ms(m.due_at) <= now)) return "emergency";
    if (this.hushed) return null;
    return sounding.has("emergency") ? "emergency" : "lost";
  }
}

export const sound = new Sound();
