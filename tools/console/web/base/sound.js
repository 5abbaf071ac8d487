const audio = new AudioContext();

// Browsers stay silent until the user has touched the page.
for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, () => audio.resume());

export const soundBlocked = () => audio.state !== "running";

/** Two falling sweeps for a distress alert, or one low note for a fault. @param {boolean} distress */
export function sound(distress) {
  if (soundBlocked()) return;
  for (const start of distress ? [0, 0.35] : [0]) {
    const tone = new OscillatorNode(audio, { type: "triangle" });
    const time = audio.currentTime + start;
    tone.frequency.setValueAtTime(distress ? 1500 : 440, time);
    tone.frequency.linearRampToValueAtTime(distress ? 600 : 440, time + 0.3);
    tone.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
    tone.start(time);
    tone.stop(time + 0.3);
  }
}
