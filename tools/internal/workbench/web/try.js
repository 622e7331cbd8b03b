// Try: speak or type either language, and mend a rule on the spot.

import { call, objectURL } from "./api.js";
import { box, button, choice, directionOf, el, field, form, note, prose, submit, tell, textInput, who } from "./dom.js";
import { recorder } from "./microphone.js";

const kinds = { gap: "no rule", number: "number", author: "written rule", extracted: "learned rule" };

/** @type {View} */
export function tryView(root, about, signal) {
  const { guest, wearer } = about;
  const from = choice("from", { guest: guest.name, wearer: wearer.name });
  const addressee = choice("addressee", { man: "a man", woman: "a woman" });
  const addresseeField = Object.assign(field("Said to", addressee), { hidden: true });
  const text = textInput("text", guest);
  const result = el("div", { id: "result", className: "card", ariaLive: "polite" });
  const editor = box("stack");
  from.onchange = () => {
    addresseeField.hidden = from.value === "guest";
    text.lang = from.value === "guest" ? guest.code : wearer.code;
  };

  /** @param {{ text: string } | { wav: string }} input */
  async function attempt(input) {
    const fromGuest = from.value === "guest";
    const outcome = await call("try", { fromGuest, toWoman: addressee.value === "woman", ...input });
    const [source, target] = fromGuest ? [guest, wearer] : [wearer, guest];
    tell("");
    editor.replaceChildren();
    result.replaceChildren(el("p", { id: "verdict", className: outcome.accepted ? "note" : "bad" }, verdictOf(outcome, "wav" in input)));
    if (outcome.segments.length > 0) {
      const segments = outcome.segments.map((segment, i) => segmentButton(segment, i, outcome.heard));
      result.append(el("div", { className: "words", dir: directionOf(outcome.heard) }, ...segments), note("Choose a box to add or mend its rule."));
    } else {
      result.append(prose(source, outcome.heard, "large"));
    }
    result.append(Object.assign(prose(target, outcome.translation, "large"), { id: "translation" }));
    const actions = box("line");
    if (outcome.wav) actions.append(el("audio", { controls: true, autoplay: true, src: objectURL(outcome.wav, "audio/wav") }));
    if (fromGuest && outcome.heard) {
      actions.append(button("keep", "Keep this sentence for translation", async () => {
        await call("pool", { text: outcome.heard });
        tell("Kept. It is among the sentences under Translate.");
      }));
    }
    result.append(actions);
  }

  /** @param {Segment} segment @param {number} i @param {string} sentence */
  function segmentButton(segment, i, sentence) {
    const control = button(`segment-${i}`, "", () => edit(segment, sentence));
    control.append(el("bdi", { lang: guest.code }, segment.kind === "number" ? segment.words : segment.source),
      el("bdi", { lang: wearer.code }, segment.kind === "gap" ? "?" : segment.target || "–"), el("small", { dir: "ltr" }, kinds[segment.kind]));
    return Object.assign(control, { className: `segment ${segment.kind}`, disabled: segment.kind === "number" });
  }

  /** @param {Segment} segment @param {string} sentence */
  function edit(segment, sentence) {
    const source = textInput("source", guest, segment.source);
    const target = textInput("target", wearer, segment.kind === "gap" ? "" : segment.author || segment.target);
    const save = async () => {
      await call("mend", { who: who(), source: source.value, target: target.value, was: source.value === segment.source ? segment.author : "" });
      await attempt({ text: sentence });
      tell("The rule is saved. The headset gets it with the next build.");
      text.focus();
    };
    editor.replaceChildren(form(save, el("h3", {}, segment.kind === "gap" ? "Add a rule" : "Mend the rule"),
      box("line", field(guest.name, source, "wide"), field(wearer.name, target, "wide"), submit("mend", "Save rule")),
      note("A longer rule wins over a shorter one, so add the words around if the meaning depends on them.")));
    target.focus();
    target.select();
  }

  const { toggle, meter } = recorder("Speak", about, signal, (take) => attempt({ wav: take.wav }));
  root.append(el("h2", {}, "Try"), note("Type or speak, and see what the headset would make of it."),
    form(() => attempt({ text: text.value }),
      box("line", field("From", from), addresseeField, field("Text", text, "wide"), submit("translate", "Translate")),
      box("line", toggle, meter)),
    result, editor);
  text.focus();
}

/** @param {Outcome} outcome @param {boolean} spoken */
function verdictOf(outcome, spoken) {
  if (!outcome.heard) return "No words.";
  if (outcome.command) return `This is the headset's command “${outcome.command}”.`;
  if (!spoken) return outcome.accepted ? "" : "This is not in the phrasebook.";
  return `Heard with a confidence of ${outcome.confidence} out of 100.${outcome.accepted ? "" : " The headset would refuse this, and say nothing of it."}`;
}
