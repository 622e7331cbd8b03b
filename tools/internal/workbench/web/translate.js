// Translate: the sentences that would teach the system most, one at a time.

import { call, objectURL } from "./api.js";
import { box, button, el, field, form, isolateGaps, note, prose, submit, tell, textInput, who, workThrough } from "./dom.js";

/** @type {View} */
export async function translateView(root, { guest, wearer }) {
  const stage = box("stack");
  let batch = /** @type {Sentence[]} */ ([]);

  const start = () => workThrough(stage, async () => (batch = await call("batch", {})), (sentence, place, next) => {
    const target = textInput("target", wearer);
    const save = async () => {
      await call("translation", { who: who(), source: sentence.text, target: target.value });
      tell("Saved.");
      await next();
    };
    stage.replaceChildren(form(save, note(`Sentence ${place}`), Object.assign(prose(guest, sentence.text, "large"), { id: "sentence" }),
      field(`In ${wearer.name}`, target),
      el("p", { className: "note", hidden: !sentence.draft }, "The headset now says: ", el("bdi", {}, ...isolateGaps(sentence.draft))),
      box("line", submit("save", "Save"), button("skip", "Skip", next), button("sheet", "Download this batch as a sheet", download))));
    target.focus();
  }, "Nothing is waiting to be translated. Add sentences below, or keep them under Try.");

  async function download() {
    const sheet = await call("sheet", batch.map((sentence) => sentence.text));
    el("a", { href: objectURL(sheet, "application/octet-stream"), download: "batch.xlsx" }).click();
  }

  const more = el("textarea", { id: "more", lang: guest.code, dir: "auto", rows: 3 });
  const add = async () => {
    const added = await call("pool", { text: more.value });
    more.value = "";
    tell(added === 1 ? "Added 1 sentence." : `Added ${added} sentences.`);
    if (batch.length === 0) await start();
  };
  root.append(el("h2", {}, "Translate"), note("These sentences would teach the headset most. Keep every number and every “not”."), stage,
    form(add, field(`More sentences in ${guest.name}, one a line`, more), box("line", el("button", { id: "add" }, "Add"))));
  await start();
}
