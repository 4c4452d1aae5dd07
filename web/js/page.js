// What the views share.

/** @import { State } from "./address.js" */

/**
 * @typedef {object} Store
 * @property {() => State} get
 * @property {(changes: Partial<State>) => void} change Also shows the new state.
 */

/**
 * @typedef {object} View
 * @property {HTMLElement} root
 * @property {HTMLElement} problem Where the library's message goes.
 * @property {(state: State) => Promise<() => void>} prepare Asks the library, and gives the
 *   function that shows its answer.
 * @property {(state: State) => void} showControls
 * @property {() => void} hideAnswer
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
    throw new TypeError(`#${id} is no ${kind.name}`);
  }
  return found;
}

/**
 * @param {Element} link
 * @param {boolean} isCurrent
 */
export function markCurrent(link, isCurrent) {
  link.ariaCurrent = isCurrent ? "true" : null;
}

/**
 * A number from the address, where anything may stand.
 * @param {string} text
 * @param {number} least
 * @param {number} most
 */
export function within(text, least, most) {
  return Math.min(Math.max(Number(text) || least, least), most);
}
