// The text fields for the code and the message. What is typed there counts only once Show is pressed.

/** @import { State } from "./address.js" */

import { element, say } from "./page.js";

/** @typedef {Pick<State, "code" | "message">} Texts */

/** @type {(keyof Texts)[]} */
const KEYS = ["code", "message"];

/** @param {(texts: Texts) => void} onShow */
export function caseFields(onShow) {
  const inputs = { code: element("code", HTMLInputElement), message: element("message", HTMLInputElement) };
  /** What the state has. A field holds the same, unless the reader has typed in it since. */
  const applied = { code: "", message: "" };

  /** A text field drops the line breaks that an address may hold. @param {keyof Texts} key */
  const isEdited = (key) => inputs[key].value !== applied[key].replace(/[\r\n]/g, "");

  function markEdits() {
    const edited = KEYS.filter(isEdited);
    KEYS.forEach((key) => inputs[key].classList.toggle("unapplied", edited.includes(key)));
    element("show", HTMLElement).classList.toggle("primary", edited.length > 0);
    const subject = `The ${edited.join(" and the ")} that you typed ${edited.length > 1 ? "are" : "is"}`;
    say("unapplied", edited.length > 0 ? `${subject} not applied until you press Show.` : "");
  }

  /** @param {(keyof Texts)[]} keys */
  function restore(keys) {
    keys.forEach((key) => (inputs[key].value = applied[key]));
    markEdits();
  }

  for (const key of KEYS) {
    inputs[key].oninput = markEdits;
    inputs[key].onkeydown = (event) => void (event.key === "Escape" && restore([key]));
  }

  element("case", HTMLElement).onsubmit = (event) => {
    event.preventDefault();
    const text = (/** @type {keyof Texts} */ key) => (isEdited(key) ? inputs[key].value : applied[key]);
    onShow({ code: text("code"), message: text("message") });
  };

  return {
    discardTyping: () => restore(KEYS),

    /** Sets each field whose part of the state has changed, and leaves the other as it is. @param {Texts} state */
    follow(state) {
      const changed = KEYS.filter((key) => state[key] !== applied[key]);
      changed.forEach((key) => (applied[key] = state[key]));
      restore(changed);
    },

    /**
     * @param {string | undefined} culprit The key whose text the library has refused, if any.
     * @param {number | undefined} k The length of a message, if the code is known.
     */
    showVerdict(culprit, k) {
      KEYS.forEach((key) => (inputs[key].ariaInvalid = key === culprit ? "true" : null));
      inputs.message.placeholder = k === undefined ? "all 1" : `${k} ${k === 1 ? "symbol" : "symbols"}, or all 1`;
    },
  };
}
