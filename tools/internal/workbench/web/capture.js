// An audio worklet that hands the microphone's samples to the page. It gathers
// about 40 ms at a time, since a message for each 128 samples swamps a slow machine.

registerProcessor("capture", class extends AudioWorkletProcessor {
  piece = new Float32Array(2048);
  filled = 0;

  /** @param {Float32Array[][]} inputs */
  process(inputs) {
    for (const sample of inputs[0][0] ?? []) {
      this.piece[this.filled++] = sample;
      if (this.filled < this.piece.length) continue;
      this.port.postMessage(this.piece);
      this.filled = 0;
    }
    return true;
  }
});
