// Keeps the address, the controls and the library's answer in step.

/** @import { State } from "./address.js" */
/** @import { Store } from "./page.js" */

import * as address from "./address.js";
import { element, markCurrent } from "./page.js";
import { pictureView } from "./picture.js";
import { votesView } from "./votes.js";

let state = address.read(location.hash);
let isAsking = false;

/** @type {Store} */
const store = { get: () => state, change: (changes) => show({ ...state, ...changes }) };
const views = { votes: votesView(store), picture: pictureView(store) };

/** @param {State} shown */
function viewOf(shown) {
  return shown.view === "picture" ? views.picture : views.votes;
}

/** @param {State} next */
function show(next) {
  state = next;
  for (const [name, view] of Object.entries(views)) {
    const link = element(`to-${name}`, HTMLAnchorElement);
    link.hash = address.write({ ...state, view: name });
    view.root.hidden = view !== viewOf(state);
    markCurrent(link, !view.root.hidden);
  }
  viewOf(state).showControls(state);
  if (!isAsking) {
    void catchUp();
  }
}

/** Asks until it has the answer for the latest state. Those in between are skipped. */
async function catchUp() {
  isAsking = true;
  document.body.ariaBusy = "true";
  let asked, outcome;
  do {
    asked = state;
    outcome = await viewOf(asked)
      .prepare(asked)
      .catch((/** @type {Error} */ error) => error.message);
  } while (asked !== state);
  isAsking = false;
  document.body.ariaBusy = "false";

  const { problem, hideAnswer } = viewOf(state);
  problem.hidden = typeof outcome !== "string";
  problem.textContent = typeof outcome === "string" ? outcome : "";
  (typeof outcome === "string" ? hideAnswer : outcome)();
  try {
    history.replaceState(null, "", address.write(state));
  } catch {
    // Some browsers refuse while a key is held down. The next change catches up.
  }
}

addEventListener("hashchange", () => show(address.read(location.hash)));
show(state);
