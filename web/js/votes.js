// The view of one word's decoding. All its sentences and pictures come from the library.

/** @import { State } from "./address.js" */
/** @import { Store, View } from "./page.js" */

import * as address from "./address.js";
import { pointGrid } from "./grid.js";
import { ask } from "./library.js";
import { element, markCurrent, within } from "./page.js";

/**
 * @typedef {object} Facts What all steps of a case share.
 * @property {string} summary
 * @property {string} table HTML
 * @property {number} k
 * @property {string[]} symbols The field's elements, as they are written.
 * @property {number} steps
 * @property {[number, string][]} chapters Each one's first step, from 0, and its name.
 */

/**
 * @typedef {object} Step
 * @property {Facts} facts
 * @property {number} step
 * @property {string} chapter
 * @property {string} title
 * @property {string} sentence
 * @property {boolean} hasOptionalEntries
 * @property {boolean} isAboutTheGrid
 * @property {string} grid HTML
 * @property {string} figure HTML
 */

const ERASED = "e";

/**
 * @param {Store} store
 * @returns {View}
 */
export function votesView(store) {
  const root = element("votes-view", HTMLElement);
  const lesson = element("lesson", HTMLElement);
  const code = element("code", HTMLInputElement);
  const message = element("message", HTMLInputElement);
  const errorValue = element("error-value", HTMLSelectElement);
  const chapter = element("chapter", HTMLSelectElement);
  const entries = element("entries", HTMLInputElement);
  const back = element("back", HTMLButtonElement);
  const next = element("next", HTMLButtonElement);
  let steps = 1;
  /** What the two text fields were last set to. Until that changes, what is typed there stays. */
  let filledIn = "";

  const showGrid = pointGrid(element("grid", HTMLElement), (position) => {
    const value = element("tool-erase", HTMLInputElement).checked ? ERASED : errorValue.value;
    store.change({ damage: toggled(store.get().damage, position, value), step: "1" });
  });

  /** @param {number} by */
  const move = (by) => {
    const step = within(store.get().step, 1, steps) + by;
    if (step >= 1 && step <= steps) {
      store.change({ step: String(step) });
    }
  };

  back.onclick = () => move(-1);
  next.onclick = () => move(1);
  chapter.onchange = () => store.change({ step: String(Number(chapter.value) + 1) });
  entries.onchange = () => store.change({ entries: entries.checked ? "1" : "0" });
  errorValue.onchange = () => (element("tool-damage", HTMLInputElement).checked = true);
  element("mend", HTMLElement).onclick = () => store.change({ damage: "", step: "1" });

  element("case", HTMLElement).onsubmit = (event) => {
    event.preventDefault();
    const before = store.get();
    // Another code has other points, and most likely no use for the old message.
    const isNewCode = code.value !== before.code;
    // If neither field is new and the library still refuses, the fault is in the address's damage.
    const isBadDamage = lesson.hidden && message.value === before.message;
    history.pushState(null, ""); // So that Back returns to the case before.
    store.change({
      code: code.value,
      message: isNewCode && message.value === before.message ? "" : message.value,
      damage: isNewCode || isBadDamage ? "" : before.damage,
      step: "1",
    });
  };

  addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const usesArrows = event.target instanceof Element && event.target.closest("input, select, .scroll");
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (by && !usesArrows && !isShortcut && !root.hidden && !lesson.hidden) {
      event.preventDefault();
      move(by);
    }
  });

  /** @param {Step} answer */
  function showAnswer({ facts, step, ...shown }) {
    lesson.hidden = false;
    steps = facts.steps;
    element("summary", HTMLElement).textContent = facts.summary;
    element("about", HTMLElement).innerHTML = facts.table;
    message.placeholder = `all 1, or type ${facts.k}`;
    setOptions(errorValue, [...facts.symbols.entries()].slice(1));
    setOptions(chapter, facts.chapters);
    chapter.selectedIndex = facts.chapters.findLastIndex(([first]) => first <= step);

    // Not `disabled`, which would drop the keyboard's focus.
    back.ariaDisabled = String(step === 0);
    next.ariaDisabled = String(step === steps - 1);
    element("progress", HTMLElement).textContent = `Step ${step + 1} of ${steps}`;
    element("step-title", HTMLElement).textContent =
      shown.chapter === shown.title ? shown.title : `${shown.chapter}: ${shown.title}`;
    element("sentence", HTMLElement).textContent = shown.sentence;
    element("entries-option", HTMLElement).hidden = !shown.hasOptionalEntries;
    showGrid(shown.grid);
    element("grid-again", HTMLElement).innerHTML = shown.isAboutTheGrid ? shown.grid : "";

    const figure = element("figure", HTMLElement);
    const scrolled = figure.querySelector(".scroll")?.scrollLeft ?? 0;
    figure.innerHTML = shown.figure;
    figure.querySelector(".scroll")?.scrollTo(scrolled, 0);
  }

  return {
    root,
    problem: element("votes-problem", HTMLElement),
    hideAnswer: () => (lesson.hidden = true),

    showControls(state) {
      if (filledIn !== `${state.code}\n${state.message}`) {
        filledIn = `${state.code}\n${state.message}`;
        [code.value, message.value] = [state.code, state.message];
      }
      entries.checked = state.entries === "1";
      for (const link of element("choices", HTMLElement).querySelectorAll("a")) {
        const choice = address.read(link.hash);
        markCurrent(link, choice.code === state.code && choice.damage === state.damage);
      }
    },

    async prepare(state) {
      const step = within(state.step, 1, Number.MAX_SAFE_INTEGER) - 1;
      /** @type {Step} */
      const answer = await ask({ ...state, view: "votes", step, entries: state.entries === "1" });
      return () => showAnswer(answer);
    },
  };
}

/**
 * The list `position:value,…` with this damage, or without it if it has that kind there.
 * @param {State["damage"]} damage
 * @param {number} position
 * @param {string} value
 */
function toggled(damage, position, value) {
  const items = damage.match(/\d+:\w+/g) ?? [];
  const others = items.filter((item) => parseInt(item) !== position);
  const isAlike = (/** @type {string} */ item) => item.endsWith(`:${ERASED}`) === (value === ERASED);
  const added = items.some((item) => parseInt(item) === position && isAlike(item)) ? [] : [`${position}:${value}`];
  return [...others, ...added].sort((a, b) => parseInt(a) - parseInt(b)).join(",");
}

/**
 * Leaves a menu alone if it has these options, so that it keeps its choice and may stay open.
 * @param {HTMLSelectElement} menu
 * @param {[number, string][]} options
 */
function setOptions(menu, options) {
  const key = JSON.stringify(options);
  if (menu.dataset.options !== key) {
    menu.dataset.options = key;
    menu.replaceChildren(...options.map(([value, text]) => new Option(text, String(value))));
  }
}
