// Recording, and judging a recording.

import { toBase64 } from "./api.js";
import { button, el, guarded, tell } from "./dom.js";

/** @typedef {{ samples: Float32Array, wav: string }} Take */

// Every browser can record at this rate. The server converts it.
const rate = 48000;
// Below this peak, 30 dB under full scale, speech is too faint to learn from.
const faint = 0.03;

/** @param {Float32Array} samples */
const peakOf = (samples) => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);

/**
 * Returns a button that starts and stops a recording, and a level meter.
 * @param {string} label
 * @param {About} about
 * @param {AbortSignal} signal drops a recording that is running
 * @param {(take: Take) => unknown} done
 */
export function recorder(label, about, signal, done) {
  const meter = el("meter", { id: "level", min: -60, max: 0, low: -30, high: -2, optimum: -12, value: -60, ariaLabel: "Microphone level" });
  /** @type {(() => Take) | null} */
  let stop = null;
  const toggle = button("microphone", label, async () => {
    if (!stop) {
      tell("");
      stop = await listen((piece, seconds) => {
        meter.value = Math.max(20 * Math.log10(peakOf(piece) + 1e-6), meter.value - 3);
        if (seconds >= about.maxSeconds) guarded(finish)();
      });
      if (signal.aborted || !toggle.isConnected) stop();
      Object.assign(toggle, { textContent: "Stop", className: "recording" });
    } else {
      await finish();
    }
  });
  async function finish() {
    const take = stop?.();
    stop = null;
    Object.assign(toggle, { textContent: label, className: "" });
    meter.value = meter.min;
    if (take) await done(take);
  }
  signal.addEventListener("abort", () => stop?.());
  return { toggle, meter };
}

/**
 * Opens the microphone, and returns what closes it.
 * @param {(piece: Float32Array, seconds: number) => void} heard
 */
async function listen(heard) {
  // The headset has none of the browser's processing, so the recordings must not either.
  const audio = { channelCount: 1, echoCancellation: false, noiseSuppression: false, autoGainControl: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Error(`The microphone cannot be used (${error.message}). Allow it for this page, and check that one is connected.`);
  });
  const context = new AudioContext({ sampleRate: rate });
  await context.audioWorklet.addModule("capture.js");
  const node = new AudioWorkletNode(context, "capture", { numberOfOutputs: 0 });
  const pieces = /** @type {Float32Array[]} */ ([]);
  let length = 0;
  node.port.onmessage = ({ data }) => {
    pieces.push(data);
    length += data.length;
    heard(data, length / rate);
  };
  context.createMediaStreamSource(stream).connect(node);
  return () => {
    node.port.onmessage = null;
    stream.getTracks().forEach((track) => track.stop());
    if (context.state !== "closed") context.close();
    const samples = new Float32Array(length);
    pieces.reduce((at, piece) => (samples.set(piece, at), at + piece.length), 0);
    return { samples, wav: toBase64(encodeWAV(samples)) };
  };
}

/** @param {Float32Array} samples */
function encodeWAV(samples) {
  const headerSize = 44;
  const bytes = new Uint8Array(headerSize + 2 * samples.length);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode("RIFF....WAVEfmt ....................data"));
  for (const [at, value] of [[4, bytes.length - 8], [16, 16], [24, rate], [28, 2 * rate], [40, 2 * samples.length]]) view.setUint32(at, value, true);
  // Integer samples, one channel, two bytes a frame, 16 bits.
  for (const [at, value] of [[20, 1], [22, 1], [32, 2], [34, 16]]) view.setUint16(at, value, true);
  samples.forEach((sample, i) => view.setInt16(headerSize + 2 * i, Math.round(32767 * Math.max(-1, Math.min(1, sample))), true));
  return bytes;
}

/**
 * Returns what is wrong with a recording, or "".
 * @param {Float32Array} samples
 */
export function faultOf(samples) {
  if (peakOf(samples) < faint) return "This is silent or very faint. Check the microphone, move closer and record it again.";
  const clipped = samples.filter((sample) => Math.abs(sample) > 0.98).length;
  if (clipped > rate / 1000) return "This is clipped: it was too loud for the microphone. Move back a little and record it again.";
  return "";
}

/** @param {HTMLCanvasElement} canvas @param {Float32Array} samples */
export function drawWaveform(canvas, samples) {
  const { width, height } = canvas;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.clearRect(0, 0, width, height);
  const step = samples.length / width;
  for (let x = 0; x < width; x++) {
    const peak = peakOf(samples.subarray(x * step, (x + 1) * step));
    pen.fillStyle = peak > 0.98 ? "#a8261c" : "#14599c";
    pen.fillRect(x, (height * (1 - peak)) / 2, 1, Math.max(1, height * peak));
  }
}
