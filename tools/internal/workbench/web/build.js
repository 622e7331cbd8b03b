// Build: retrain, adapt and rebuild, and compare the new pack with the last.

import { call } from "./api.js";
import { box, el, form, note, submit, tell, tick } from "./dom.js";

const pollMilliseconds = 400;

/** @param {number} bytes */
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

/** @type {View} */
export async function buildView(root, _about, signal) {
  const adapt = el("input", { id: "adapt", checked: true });
  const start = submit("build", "Build");
  const working = el("progress", { hidden: true, ariaLabel: "Building" });
  const log = el("pre", { id: "log", tabIndex: 0, ariaLabel: "The build's progress" });
  const outcome = box("stack");

  /** Shows the build until it ends, and returns how it ended. */
  async function follow() {
    for (;;) {
      const status = await call("progress", {});
      start.disabled = status.running;
      working.hidden = !status.running;
      log.textContent = status.log;
      log.scrollTop = log.scrollHeight;
      outcome.replaceChildren(...(status.running ? [] : describe(status)));
      if (!status.running || signal.aborted) return status;
      await new Promise((wake) => setTimeout(wake, pollMilliseconds));
    }
  }

  const build = async () => {
    tell("");
    await call("build", { adapt: adapt.checked });
    const status = await follow();
    if (signal.aborted) return;
    tell(status.error ? "The build failed." : "The pack is built.", !!status.error);
    start.focus();
  };
  root.append(el("h2", {}, "Build"), note("Makes a new pack from all that has been saved. Only what has changed is made again."),
    form(build, box("line", start, tick(adapt, "Adapt the recognizer to the recordings that have consent")), working, log), outcome);
  await follow();
  start.focus();
}

/** @param {Status} status */
function describe({ error, measures, findings, bytes, maxBytes }) {
  const cards = [];
  if (error) cards.push(box("card", el("p", { id: "error", className: "bad" }, error)));
  if (measures) {
    const head = el("tr", {}, ...["", "Before", "After"].map((name) => el("th", { scope: "col" }, name)));
    const rows = measures.map((m) => el("tr", {}, el("th", { scope: "row" }, m.name), el("td", {}, m.before || "–"), el("td", {}, m.after)));
    cards.push(box("card", el("table", { id: "measures" }, head, ...rows)));
  }
  if (bytes > 0) {
    cards.push(box("card", box("line",
      el("a", { id: "download", className: "button", href: "download" }, "Download the pack"),
      el("meter", { max: maxBytes, high: 0.98 * maxBytes, optimum: 0, value: bytes, ariaLabel: "Room on the board" }),
      el("label", { className: bytes > maxBytes ? "inline bad" : "inline" }, `${megabytes(bytes)} of the board's ${megabytes(maxBytes)}`))));
  }
  if (findings) cards.push(box("card", el("h3", {}, "Worth mending"), el("ul", {}, ...findings.map((text) => el("li", {}, text)))));
  return cards;
}
