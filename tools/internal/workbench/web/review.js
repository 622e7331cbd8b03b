// Review: correct the pack's rows, and mark them as checked.

import { call } from "./api.js";
import { box, button, choice, el, field, form, guarded, note, submit, tell, tick, who } from "./dom.js";

const files = {
  "phrases.tsv": "Fixed phrases",
  "prompts.tsv": "The headset's own prompts",
  "corpus/train.tsv": "Sentence pairs",
  "corpus/dev.tsv": "Sentence pairs for tuning",
  "corpus/test.tsv": "Sentence pairs set aside",
  "rules.tsv": "Rules",
};

/** @type {View} */
export async function reviewView(root, { guest, wearer, provenance }) {
  const file = choice("file", files);
  const search = el("input", { id: "search", type: "search", dir: "auto" });
  const unchecked = el("input", { id: "unchecked", checked: true });
  const tally = Object.assign(note(""), { id: "tally" });
  const list = box("stack");
  let page = /** @type {Rows} */ ({});
  const showTally = () => (tally.textContent = `${page.checked} of ${page.all} checked. Enter saves a row, marks it as checked and goes to the next.`);

  /** @param {number} from */
  async function load(from) {
    const name = file.value;
    page = await call("rows", { file: name, search: search.value, unchecked: unchecked.checked, from });
    showTally();
    list.replaceChildren(...page.rows.map((row) => rowForm(name, row)));
    if (page.rows.length === 0) list.append(box("card", "No rows match."));
    if (page.next > 0) list.append(box("line", button("more", "Next rows", nextPage)));
  }

  async function nextPage() {
    await load(page.next);
    list.querySelector("textarea")?.focus();
  }

  /** @param {string} name of the file @param {Row} row */
  function rowForm(name, row) {
    const inputs = page.columns.map((column) => el("textarea", {
      id: `${column}-${row.index}`, lang: column === wearer.code ? wearer.code : guest.code, dir: "auto", rows: 1, value: row.cells[column],
      oninput: () => show("Not saved yet"),
      onkeydown: (event) => {
        if (event.key !== "Enter" || event.isComposing) return;
        event.preventDefault();
        element.requestSubmit();
      },
    }));
    const labelOf = (/** @type {string} */ column) => {
      if (column === wearer.code) return name === "phrases.tsv" ? `${wearer.name} (wordings, with | between)` : wearer.name;
      return column === guest.code ? guest.name : "To a woman, if different";
    };
    const save = async (/** @type {boolean} */ uncheck) => {
      const cells = Object.fromEntries(page.columns.map((column, i) => [column, inputs[i].value]));
      const saved = await call("correct", { who: who(), file: name, was: row, cells, uncheck });
      page.checked += Number(!!saved.checked) - Number(!!row.checked);
      row = saved;
      show();
      showTally();
      tell("Saved.");
    };
    const state = el("span", { className: "note wide" });
    const undo = button(`uncheck-${row.index}`, "Uncheck", () => save(true));
    const show = (pending = "") => {
      state.replaceChildren(row.label && `${row.label} · `, ...(pending || !row.checked ? [pending || "Not checked"] : ["Checked by ", el("bdi", {}, row.checked)]));
      element.className = `card row${row.checked && !pending ? " checked" : ""}`;
      undo.hidden = !row.checked;
    };
    const element = form(async () => {
      await save(false);
      const next = element.nextElementSibling;
      if (next instanceof HTMLFormElement) next.querySelector("textarea")?.focus();
      else if (next) await nextPage();
    }, box("line", ...inputs.map((input, i) => field(labelOf(page.columns[i]), input, "wide"))),
    box("line", state, undo, submit(`check-${row.index}`, "Save as checked")));
    show();
    return element;
  }

  const reload = () => load(0);
  file.onchange = unchecked.onchange = guarded(reload);
  root.append(el("h2", {}, "Review"), note(provenance),
    form(reload, box("line", field("Show", file), field("Containing", search, "wide"), el("button", {}, "Search"), tick(unchecked, "Unchecked only")), tally), list);
  await reload();
  file.focus();
}
