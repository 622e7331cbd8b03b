// Align: say which words translate the one that the aligner doubts.

import { call } from "./api.js";
import { box, button, directionOf, el, form, note, submit, tell, who, workThrough } from "./dom.js";

/** @type {View} */
export async function alignView(root, { guest, wearer }) {
  const stage = box("stack");
  root.append(el("h2", {}, "Align"),
    note("Choose the words that translate the marked one, or none. The computer's guess is chosen already. Arrow keys move, Space chooses, Enter saves."), stage);

  /** @param {Language} language @param {string[]} words @param {HTMLElement[]} elements */
  const sentence = (language, words, elements) => el("div", { className: "words", lang: language.code, dir: directionOf(words.join(" ")) }, ...elements);

  await workThrough(stage, () => call("questions", {}), (question, place, next) => {
    const choices = question.targetWords.map((word, i) => {
      const control = button(`word-${i}`, word, () => (control.ariaPressed = String(control.ariaPressed !== "true")));
      return Object.assign(control, { ariaPressed: String(i === question.guess) });
    });
    const targets = sentence(wearer, question.targetWords, choices);
    targets.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
      choices[choices.findIndex((control) => control === event.target) + (targets.dir === "rtl" ? -step : step)]?.focus();
      if (event.key !== "Enter") return;
      event.preventDefault();
      card.requestSubmit();
    };
    const save = async () => {
      await call("answer", { who: who(), question, targets: choices.flatMap((control, i) => (control.ariaPressed === "true" ? [i] : [])) });
      tell("Saved.");
      await next();
    };
    const card = form(save, note(`Question ${place}`),
      sentence(guest, question.sourceWords, question.sourceWords.map((word, i) => el(i === question.source ? "mark" : "span", {}, word))),
      targets, box("line", submit("save", "Save"), button("skip", "Skip", next)));
    stage.replaceChildren(card);
    (choices[question.guess] ?? choices[0]).focus();
  }, "No word is left to ask about.");
}
