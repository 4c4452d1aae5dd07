// The links within the page. Each changes only its own part of the state, so each view keeps its case.

/** @import { State } from "./address.js" */
/** @import { Store, View } from "./page.js" */

import * as address from "./address.js";
import { element } from "./page.js";

/**
 * @typedef {object} Link
 * @property {HTMLAnchorElement} anchor
 * @property {Partial<State>} changes
 * @property {(state: State) => boolean} isCurrent
 * @property {() => void} [onFollow]
 */

/**
 * @param {Store} store
 * @param {Record<string, View>} views
 * @returns {(state: State) => void} Points the links at their targets, and marks the current ones.
 */
export function pageLinks(store, views) {
  const links = Object.entries(views).flatMap(([name, view]) => [
    linkToView(name, view),
    ...[...view.root.querySelectorAll("a")].map((anchor) => linkToCase(anchor, view)),
  ]);

  for (const { anchor, changes, onFollow } of links) {
    anchor.onclick = (event) => {
      // With any of these keys the browser opens the link elsewhere.
      if (!(event.ctrlKey || event.metaKey || event.shiftKey || event.altKey)) {
        event.preventDefault();
        store.choose(changes);
        onFollow?.();
      }
    };
  }

  return (state) => {
    for (const { anchor, changes, isCurrent } of links) {
      anchor.hash = address.write({ ...state, ...changes });
      anchor.ariaCurrent = isCurrent(state) ? "true" : null;
    }
  };
}

/**
 * @param {string} name
 * @param {View} view
 * @returns {Link}
 */
function linkToView(name, view) {
  return {
    anchor: element(`to-${name}`, HTMLAnchorElement),
    changes: { view: name },
    isCurrent: () => !view.root.hidden,
  };
}

/**
 * @param {HTMLAnchorElement} anchor Its address in `index.html` gives the case.
 * @param {View} view
 * @returns {Link}
 */
function linkToCase(anchor, view) {
  const ready = address.read(anchor.hash);
  return {
    anchor,
    changes: Object.fromEntries(view.keys.map((key) => [key, ready[key]])),
    isCurrent: (state) => view.caseOf(state) === view.caseOf(ready),
    onFollow: view.discardTyping,
  };
}
