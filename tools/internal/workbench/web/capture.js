// An audio worklet that hands the microphone's samples to the page.

registerProcessor("capture", class extends AudioWorkletProcessor {
  /** @param {Float32Array[][]} inputs */
  process(inputs) {
    if (inputs[0].length > 0) this.port.postMessage(inputs[0][0]);
    return true;
  }
});
