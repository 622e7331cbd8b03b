// The parts that every screen is made of. Text only ever enters the page as text nodes and values.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} className @param {...(Node | string)} children */
export const box = (className, ...children) => el("div", { className }, ...children);

/** @param {string} text */
export const note = (text) => el("p", { className: "note" }, text);

/**
 * Text in a language, which sets its own direction.
 * @param {Language} language
 * @param {string} text
 */
export const prose = (language, text, className = "") => el("p", { lang: language.code, dir: "auto", className }, ...isolateGaps(text));

/**
 * Keeps each untranslated [word] from turning the text around it.
 * @param {string} text
 */
export const isolateGaps = (text) => text.split(/(\[[^\]]*\])/).map((part, i) => (i % 2 ? el("bdi", {}, part) : part));

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control, className = "") => el("label", { className }, el("span", {}, label), control);

/** @param {HTMLInputElement} control @param {string} label */
export const tick = (control, label) => el("label", { className: "inline" }, Object.assign(control, { type: "checkbox" }), label);

/** @param {string} id @param {Language} language */
export const textInput = (id, language, value = "") => el("input", { id, lang: language.code, dir: "auto", value, autocomplete: "off" });

/** @param {string} id @param {Record<string, string>} labels by value */
export const choice = (id, labels) => el("select", { id }, ...Object.entries(labels).map(([value, label]) => el("option", { value }, label)));

/** @param {string} id */
export const byID = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

export const nameInput = /** @type {HTMLInputElement} */ (byID("who"));

/** Returns who is at the page. Every edit is signed. */
export function who() {
  if (nameInput.value.trim()) return nameInput.value.trim();
  nameInput.focus();
  throw new Error("Enter your name at the top first. The pack records who checked what.");
}

/**
 * Shows a line at the foot of the page.
 * @param {string} text
 */
export function tell(text, bad = false) {
  Object.assign(byID("status"), { textContent: text.charAt(0).toUpperCase() + text.slice(1), className: bad ? "bad" : "" });
}

/**
 * Returns a handler that runs an action, one at a time, and shows its failure.
 * @param {() => unknown} action
 */
export function guarded(action) {
  let busy = false;
  return async (/** @type {Event=} */ event) => {
    event?.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await action();
    } catch (error) {
      tell(error instanceof Error ? error.message : String(error), true);
    } finally {
      busy = false;
    }
  };
}

/** @param {string} id @param {string} label @param {() => unknown} action */
export const button = (id, label, action) => el("button", { id, type: "button", onclick: guarded(action) }, label);

/** @param {string} id @param {string} label */
export const submit = (id, label) => el("button", { id, className: "primary" }, label);

/** @param {() => unknown} action @param {...(Node | string)} children */
export const form = (action, ...children) => el("form", { className: "card", onsubmit: guarded(action) }, ...children);

/**
 * Returns the direction in which an element of that text would be set.
 * @param {string} text
 */
export function directionOf(text) {
  const probe = document.body.appendChild(el("span", { dir: "auto" }, text));
  const direction = getComputedStyle(probe).direction;
  probe.remove();
  return direction;
}

/**
 * Shows a batch one item at a time, and fetches another when it is done.
 * @template Item
 * @param {HTMLElement} root
 * @param {() => Promise<Item[]>} fetchBatch
 * @param {(item: Item, place: string, next: () => Promise<void>) => void} show
 * @param {string} whenEmpty
 */
export async function workThrough(root, fetchBatch, show, whenEmpty) {
  root.replaceChildren(note("Choosing what is most useful…"));
  const batch = await fetchBatch();
  const showAt = async (/** @type {number} */ at) => {
    if (at === batch.length) return workThrough(root, fetchBatch, show, whenEmpty);
    show(batch[at], `${at + 1} of ${batch.length}`, () => showAt(at + 1));
  };
  if (batch.length === 0) root.replaceChildren(box("card", whenEmpty));
  else await showAt(0);
}
