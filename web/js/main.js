// Keeps the address, the controls and the library's answer in step.

/** @import { State } from "./address.js" */
/** @import { Store } from "./page.js" */

import * as address from "./address.js";
import { record } from "./history.js";
import { pageLinks } from "./links.js";
import { pictureView } from "./picture.js";
import { votesView } from "./votes.js";

let state = address.read(location.hash);
/** @type {{ state: State, withdrawal: AbortController } | undefined} What the library is working on. */
let question;

/** @type {Store} */
const store = {
  get: () => state,
  choose: (changes) => show({ ...state, ...changes }, true),
  amend: (changes) => show({ ...state, ...changes }, false),
};
const views = { votes: votesView(store), picture: pictureView(store) };
const showLinks = pageLinks(store, views);

/** @param {State} shown */
function viewOf(shown) {
  return shown.view === "picture" ? views.picture : views.votes;
}

/**
 * @param {State} next
 * @param {boolean} isChoice
 */
function show(next, isChoice) {
  state = next;
  record(address.write(state), isChoice);
  const current = viewOf(state);
  Object.values(views).forEach((view) => (view.root.hidden = view !== current));
  showLinks(state);
  current.showControls(state);
  if (!question) {
    void catchUp();
  } else if (viewOf(question.state) !== current || question.state.code !== state.code) {
    // Only building a code takes long. Work on the same code goes on, as the next question needs it too.
    question.withdrawal.abort();
  }
}

/** Asks until it has the answer for the latest state. It skips the states in between. */
async function catchUp() {
  document.body.ariaBusy = "true";
  let showOutcome;
  do {
    question = { state, withdrawal: new AbortController() };
    const view = viewOf(state);
    showOutcome = await view
      .prepare(state, question.withdrawal.signal)
      .catch((/** @type {Error} */ error) => () => view.showProblem(error.message));
  } while (question.state !== state);
  question = undefined;
  document.body.ariaBusy = "false";
  showOutcome();
}

addEventListener("hashchange", () => show(address.read(location.hash), false));
show(state, false);
