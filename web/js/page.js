// What the views share.

/** @import { Key, State } from "./address.js" */

/**
 * @typedef {object} Store Holds the state, and shows each change to it.
 * @property {() => State} get
 * @property {(changes: Partial<State>) => void} choose Makes a change that the browser's Back button undoes.
 * @property {(changes: Partial<State>) => void} amend Makes a change within the latest choice, such as a step.
 */

/**
 * @typedef {object} View
 * @property {HTMLElement} root
 * @property {Key[]} keys The part of the state that belongs to this view.
 * @property {(state: State) => string} caseOf Gives equal texts for states that show the same case.
 * @property {(state: State, withdrawn: AbortSignal) => Promise<() => void>} prepare Asks the library,
 *   and gives the function that shows its answer.
 * @property {(state: State) => void} showControls
 * @property {(text: string) => void} showProblem Shows this text in place of an answer.
 * @property {() => void} [discardTyping]
 */

/**
 * @template {Element} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`#${id} is no ${kind.name}`);
  }
  return found;
}

/**
 * Sets the text of a paragraph that is hidden while it has none.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  const paragraph = element(id, HTMLElement);
  paragraph.hidden = text === "";
  // A screen reader would read the same text again if it were replaced.
  if (paragraph.textContent !== text) {
    paragraph.textContent = text;
  }
}
