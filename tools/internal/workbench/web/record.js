// Record: read the prompts, for the headset to play and for its recognizer to learn from.

import { call, objectURL } from "./api.js";
import { box, button, el, form, nameInput, note, prose, submit, tell, tick, who, workThrough } from "./dom.js";
import { drawWaveform, faultOf, recorder } from "./microphone.js";

/** @type {View} */
export async function recordView(root, about, signal) {
  const stage = box("stack");
  const tally = Object.assign(note(""), { id: "tally" });
  const asPrompt = el("input", { id: "as-prompt", checked: true });
  const consent = el("input", { id: "consent" });
  // Consent is one person's, so it does not pass to the next.
  nameInput.addEventListener("input", () => (consent.checked = false), { signal });
  root.append(el("h2", {}, "Record"), note("Read each prompt as you would say it, in a quiet room. Those with the sounds that the recognizer has heard least come first."),
    stage, box("card", el("h3", {}, "What your recordings are used for"),
      tick(asPrompt, "The headset plays them, in place of its synthetic voice."),
      tick(consent, "I agree that they are kept with my name, and used to teach the recognizer."), tally));

  let counts = { all: 0, recorded: 0 };
  const fetchBatch = async () => {
    const reply = await call("prompts", { who: nameInput.value.trim() });
    counts = reply;
    return reply.prompts;
  };
  let current = new AbortController();
  signal.addEventListener("abort", () => current.abort());

  await workThrough(stage, fetchBatch, (prompt, place, next) => {
    current.abort();
    current = new AbortController();
    tally.textContent = `${counts.recorded} of the headset's ${counts.all} prompts are recorded.`;
    const waveform = el("canvas", { id: "waveform", width: 900, height: 96, ariaLabel: "The recording's waveform" });
    const warning = el("p", { id: "warning", className: "bad" });
    warning.setAttribute("role", "alert");
    const player = el("audio", { controls: true, hidden: true });
    const keep = Object.assign(submit("save", "Save"), { disabled: true });
    let wav = "";
    const { toggle, meter } = recorder("Record", about, current.signal, (take) => {
      wav = take.wav;
      drawWaveform(waveform, take.samples);
      warning.textContent = faultOf(take.samples);
      Object.assign(player, { hidden: false, src: objectURL(wav, "audio/wav") });
      keep.disabled = false;
      if (!warning.textContent) keep.focus();
    });
    const save = async () => {
      await call("recording", { who: who(), prompt, wav, asPrompt: asPrompt.checked, consent: consent.checked });
      counts.recorded += Number(asPrompt.checked && !prompt.recording);
      tell("Saved.");
      await next();
    };
    const details = [`Prompt ${place}`, prompt.toWoman && "said to a woman", prompt.recording && "replaces a recording",
      prompt.rarest.length > 0 && `rarest sounds: ${prompt.rarest.join(" ")}`];
    stage.replaceChildren(form(save, note(details.filter(Boolean).join(" · ")),
      Object.assign(prose(about.guest, prompt.text, "large"), { id: "prompt" }), prose(about.wearer, prompt.meaning),
      waveform, warning, box("line", toggle, meter, keep, button("skip", "Skip", next), player)));
    toggle.focus();
  }, "You have read every prompt.");
}
