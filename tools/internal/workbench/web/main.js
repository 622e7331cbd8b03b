// Starts the page, and shows the screen that its address names.

import { alignView } from "./align.js";
import { call } from "./api.js";
import { buildView } from "./build.js";
import { box, byID, guarded, nameInput, tell } from "./dom.js";
import { recordView } from "./record.js";
import { reviewView } from "./review.js";
import { translateView } from "./translate.js";
import { tryView } from "./try.js";

/** @type {Map<string, View>} */
const views = new Map([
  ["#try", tryView], ["#review", reviewView], ["#translate", translateView],
  ["#align", alignView], ["#record", recordView], ["#build", buildView],
]);

let leave = new AbortController();

async function show() {
  leave.abort();
  const { signal } = (leave = new AbortController());
  const hash = views.has(location.hash) ? location.hash : "#try";
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.getAttribute("href") === hash ? "page" : null;
  const root = box("stack");
  document.querySelector("main")?.replaceChildren(root);
  tell("");
  const about = await call("about", {});
  byID("pack").textContent = `${about.guest.name} and ${about.wearer.name}`;
  if (!signal.aborted) await views.get(hash)?.(root, about, signal);
}

nameInput.value = localStorage.getItem("who") ?? "";
nameInput.oninput = () => localStorage.setItem("who", nameInput.value);
addEventListener("hashchange", () => guarded(show)());
guarded(show)();
