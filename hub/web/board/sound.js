// The alarm: a pattern for each kind of trouble. Browsers stay mute until the page is touched.

/** Notes are [start in seconds, length in seconds, hertz]. */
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
};

/** @typedef {keyof typeof PATTERNS} Pattern */

export class Sound {
  #context = new AudioContext();
  /** @type {Pattern | null} */
  #playing = null;
  #againAt = 0;

  get blocked() {
    return this.#context.state !== "running";
  }

  /** Call from a touch or a key press. */
  unblock() {
    return this.#context.resume();
  }

  /**
   * Call often, with what should be sounding.
   * @param {Pattern | null} pattern
   */
  keep(pattern) {
    if (this.blocked) return;
    const now = performance.now();
    if (pattern && (pattern !== this.#playing || now >= this.#againAt)) {
      this.#againAt = now + PATTERNS[pattern].every * 1000;
      this.play(pattern);
    }
    this.#playing = pattern;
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
}
