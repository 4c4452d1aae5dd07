// Puts one step on the page, where its sentence and its picture can be seen together.

/** @import { Damage } from "./damage.js" */

import { element } from "./page.js";

/**
 * @typedef {object} Facts What all steps of a case share.
 * @property {string} summary
 * @property {string} table HTML
 * @property {number} k
 * @property {Damage} damage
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

/** The pixels that are left free around a picture that is scrolled into view. */
const MARGIN = 6;

/**
 * Shows all of a step but the grid.
 * @param {Step} answer
 */
export function showStep({ facts, step, ...shown }) {
  element("summary", HTMLElement).textContent = facts.summary;
  element("about", HTMLElement).innerHTML = facts.table;
  setOptions(element("error-value", HTMLSelectElement), [...facts.symbols.entries()].slice(1));
  const chapter = element("chapter", HTMLSelectElement);
  setOptions(chapter, facts.chapters);
  chapter.selectedIndex = facts.chapters.findLastIndex(([first]) => first <= step);

  // A button that is `disabled` would drop the keyboard's focus.
  element("back", HTMLElement).ariaDisabled = String(step === 0);
  element("next", HTMLElement).ariaDisabled = String(step === facts.steps - 1);
  element("progress", HTMLElement).textContent = `Step ${step + 1} of ${facts.steps}`;
  element("step-title", HTMLElement).textContent =
    shown.chapter === shown.title ? shown.title : `${shown.chapter}: ${shown.title}`;
  element("sentence", HTMLElement).textContent = shown.sentence;
  element("narration", HTMLElement).scrollTop = 0;
  element("entries-option", HTMLElement).hidden = !shown.hasOptionalEntries;
  showFigure(shown.figure);
}

/**
 * On a narrow screen the sentence is fixed to the bottom. This scrolls the step's picture into the room above it.
 * @param {Step} answer
 */
export function revealPicture({ step, isAboutTheGrid }) {
  const teller = element("teller", HTMLElement);
  if (getComputedStyle(teller).position === "fixed") {
    const picture = element(step === 0 || isAboutTheGrid ? "grid" : "board", HTMLElement);
    const { top, bottom } = picture.getBoundingClientRect();
    if (top < 0 || bottom > teller.getBoundingClientRect().top) {
      scrollBy(0, top - MARGIN);
    }
  }
}

/**
 * A large matrix scrolls in its box. The box keeps its place, unless the voting candidate would be out of sight.
 * @param {string} markup
 */
function showFigure(markup) {
  const figure = element("figure", HTMLElement);
  const { scrollLeft = 0, scrollTop = 0 } = figure.querySelector(".scroll") ?? {};
  figure.innerHTML = markup;
  const box = figure.querySelector(".scroll");
  box?.scrollTo(scrollLeft, scrollTop);
  const voter = figure.querySelector(".voter")?.getBoundingClientRect();
  if (box && voter) {
    const { left, top } = box.getBoundingClientRect();
    /** @type {(start: number, end: number, room: number) => number} */
    const shortfall = (start, end, room) => Math.min(start - MARGIN, 0) + Math.max(end + MARGIN - room, 0);
    box.scrollBy(
      shortfall(voter.left - left, voter.right - left, box.clientWidth),
      shortfall(voter.top - top, voter.bottom - top, box.clientHeight),
    );
  }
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
