// The standing alarms, for a station with no buzzer or an officer who has walked off with a phone.

/** @type {Record<string, {hertz: number, on: number, every: number}>} */
const TONES = {
  evacuation: { hertz: 660, on: 900, every: 1000 },
  emergency: { hertz: 1320, on: 150, every: 250 },
  overdue: { hertz: 990, on: 500, every: 1000 },
  fault: { hertz: 520, on: 150, every: 5000 },
};

const audio = new AudioContext();
let lastAt = Number.NEGATIVE_INFINITY;

// A browser allows sound only once the page has been touched.
addEventListener("click", () => audio.resume(), { capture: true });

export const canSound = () => audio.state === "running";

/** @param {string | undefined} kind */
export function sound(kind) {
  const tone = kind && TONES[kind];
  if (!tone || !canSound() || performance.now() - lastAt < tone.every - 50) return;
  lastAt = performance.now();
  const oscillator = new OscillatorNode(audio, { type: "square", frequency: tone.hertz });
  oscillator.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
  oscillator.start();
  oscillator.stop(audio.currentTime + tone.on / 1000);
}
