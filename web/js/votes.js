// The view of one word's decoding. All its sentences and pictures come from the library.

/** @import { State } from "./address.js" */
/** @import { Damage } from "./damage.js" */
/** @import { Store, View } from "./page.js" */
/** @import { Step } from "./step.js" */

import { within } from "./address.js";
import { ERASED, toggled, written } from "./damage.js";
import { caseFields } from "./fields.js";
import { pointGrid } from "./grid.js";
import { ask } from "./library.js";
import { element, say } from "./page.js";
import { revealPicture, showStep } from "./step.js";

/**
 * @typedef {object} Refusal Why the library cannot show a case.
 * @property {"code" | "message" | "damage"} culprit
 * @property {string} reason
 * @property {number} [k] The length of a message, unless the code is the culprit.
 * @property {Damage} [fitting] The part of the damage that fits the code, if the damage is the culprit.
 * @property {string[]} [misfits] The rest of that damage, as it was written.
 */

/**
 * @typedef {object} Submission What the reader has asked for with Show.
 * @property {string} case
 * @property {boolean} hasOldMessage Whether its message was typed for another code, and fitted that one.
 * @property {string[]} notes What has been left out since, to make it fit.
 */

/** @param {State} state */
const caseOf = ({ code, message, damage }) => JSON.stringify([code, message, damage]);

/**
 * @param {Store} store
 * @returns {View}
 */
export function votesView(store) {
  const root = element("votes-view", HTMLElement);
  const lesson = element("lesson", HTMLElement);
  const errorValue = element("error-value", HTMLSelectElement);
  const chapter = element("chapter", HTMLSelectElement);
  const entries = element("entries", HTMLInputElement);
  const names = element("names", HTMLDetailsElement);
  /** @type {{ state: State, answer: Step } | undefined} The latest step that the library has shown. */
  let shown;
  /** @type {Damage} The damage of that step, with the clicks since. */
  let damage = [];
  /** The case to which that damage belongs. */
  let damagedCase = "";
  /** @type {Submission | undefined} */
  let submission;

  const fields = caseFields((texts) => {
    const asked = { ...store.get(), ...texts };
    const hasOldMessage = texts.message === shown?.state.message && texts.code !== shown.state.code;
    submission = { case: caseOf(asked), hasOldMessage, notes: [] };
    store.choose(caseOf(asked) === caseOf(store.get()) ? {} : { ...texts, step: "1" });
  });

  const showGrid = pointGrid(element("grid", HTMLElement), (position) => {
    // While the library works on another case, the grid still shows the points of the last one.
    if (caseOf(store.get()) === damagedCase) {
      const value = element("tool-erase", HTMLInputElement).checked ? ERASED : errorValue.value;
      setDamage(toggled(damage, position, value));
    }
  });

  /** @param {Damage} next */
  function setDamage(next) {
    const changes = { damage: written(next), step: "1" };
    if (caseOf(store.get()) === damagedCase) {
      [damage, damagedCase] = [next, caseOf({ ...store.get(), ...changes })];
    }
    store.choose(changes);
  }

  /** @param {number} by */
  function move(by) {
    const steps = shown?.answer.facts.steps ?? 1;
    const step = Math.floor(within(store.get().step, 1, steps)) + by;
    if (step >= 1 && step <= steps) {
      store.amend({ step: String(step) });
    }
  }

  element("back", HTMLElement).onclick = () => move(-1);
  element("next", HTMLElement).onclick = () => move(1);
  chapter.onchange = () => store.amend({ step: String(Number(chapter.value) + 1) });
  entries.onchange = () => store.amend({ entries: entries.checked ? "1" : "0" });
  errorValue.onchange = () => (element("tool-damage", HTMLInputElement).checked = true);
  element("mend", HTMLElement).onclick = () => setDamage([]);
  // The help stands below the lesson, which would otherwise change out of sight.
  names.querySelectorAll("a").forEach((link) => link.addEventListener("click", () => scrollTo(0, 0)));

  addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const usesArrows = event.target instanceof Element && event.target.closest("input, select, .scroll");
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (by && !usesArrows && !isShortcut && !root.hidden && !lesson.hidden) {
      event.preventDefault();
      move(by);
    }
  });

  /**
   * @param {State} state
   * @param {Step} answer
   */
  function showAnswer(state, answer) {
    const isSameCase = shown !== undefined && caseOf(shown.state) === caseOf(state);
    const hasStepped = answer.step !== (isSameCase ? shown?.answer.step : 0);
    shown = { state, answer };
    [damage, damagedCase] = [answer.facts.damage, caseOf(state)];
    // The help that a refused name has opened closes again.
    names.open &&= !lesson.hidden;
    lesson.hidden = false;
    say("votes-problem", "");
    say("votes-note", submission?.case === caseOf(state) ? submission.notes.join(" ") : "");
    fields.showVerdict(undefined, answer.facts.k);
    showGrid(answer.grid);
    showStep(answer);
    if (hasStepped) {
      revealPicture(answer);
    }
  }

  /** @param {string} text */
  function showProblem(text) {
    lesson.hidden = true;
    say("votes-problem", text);
    say("votes-note", "");
  }

  /**
   * After Show, whatever was made for another code and does not fit this one is left out. Anything
   * else stays for the reader to mend.
   * @param {State} state
   * @param {Refusal} refusal
   */
  function handleRefusal(state, { culprit, reason, k, fitting = [], misfits = [] }) {
    const submitted = submission?.case === caseOf(state) ? submission : undefined;
    /** @type {(changes: Partial<State>, what: string) => void} */
    const leaveOut = (changes, what) => {
      const notes = [...(submitted?.notes ?? []), `The ${what} does not fit this code, so it is left out.`];
      submission = { case: caseOf({ ...state, ...changes }), hasOldMessage: false, notes };
      store.amend(changes);
    };
    if (culprit === "message" && submitted?.hasOldMessage) {
      leaveOut({ message: "" }, `message “${state.message}”`);
    } else if (culprit === "damage" && submitted) {
      leaveOut({ damage: written(fitting) }, `damage “${misfits.join(", ")}”`);
    } else {
      showProblem(culprit === "damage" ? `${reason}. Press Show to go on without that damage.` : reason);
      fields.showVerdict(culprit, k);
      names.open ||= culprit === "code";
    }
  }

  return {
    root,
    keys: ["code", "message", "damage", "step", "entries"],
    caseOf,
    showProblem,
    discardTyping: fields.discardTyping,

    showControls(state) {
      fields.follow(state);
      entries.checked = state.entries === "1";
    },

    async prepare(state, withdrawn) {
      const step = within(state.step, 1, Number.MAX_SAFE_INTEGER) - 1;
      /** @type {Step | Refusal} */
      const answer = await ask({ ...state, view: "votes", step, entries: state.entries === "1" }, withdrawn);
      return () => ("culprit" in answer ? handleRefusal(state, answer) : showAnswer(state, answer));
    },
  };
}
