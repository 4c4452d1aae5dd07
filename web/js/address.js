// The page's state, which lives in the part of its address after the #.

/** @typedef {keyof typeof DEFAULTS} Key */
/** @typedef {Record<Key, string>} State */

// Shared addresses rely on these keys and on their defaults, so neither may change.
const DEFAULTS = {
  view: "votes",
  code: "hermitian:q=2,G=3Q",
  message: "",
  damage: "",
  step: "1",
  entries: "0",
  burst: "1",
  rate: "4",
  interleaved: "0",
  seed: "1",
};

/** An address that names no code and no damage has the paper's error. */
const PAPERS_DAMAGE = "0:1,3:2";

/**
 * Not `URLSearchParams`, which would read the + of a divisor as a space.
 * @param {string} hash
 * @returns {State}
 */
export function read(hash) {
  /** @type {Partial<State>} */
  const given = {};
  for (const entry of hash.replace(/^#/, "").split("&")) {
    const [key, ...value] = entry.split("=");
    if (Object.hasOwn(DEFAULTS, key)) {
      given[/** @type {Key} */ (key)] = unescaped(value.join("="));
    }
  }
  return { ...DEFAULTS, damage: given.code === undefined ? PAPERS_DAMAGE : "", ...given };
}

/**
 * @param {State} state
 * @returns {string}
 */
export function write(state) {
  const entries = Object.entries(state).filter(
    ([key, value]) => key === "code" || value !== DEFAULTS[/** @type {Key} */ (key)],
  );
  return `#${entries.map(([key, value]) => `${key}=${escaped(value)}`).join("&")}`;
}

/**
 * Reads a number of the address, where anything may stand. It may have a decimal comma or a percent sign.
 * @param {string} text
 * @returns {number} NaN if the text is no number.
 */
export function number(text) {
  return Number(text.replace(/%\s*$/, "").replace(/^(\d*),(\d\d?)\s*$/, "$1.$2"));
}

/**
 * Gives the number in this range that is nearest to the text, or the least if the text is no number.
 * @param {string} text
 * @param {number} least
 * @param {number} most
 */
export function within(text, least, most) {
  return Math.min(Math.max(number(text) || least, least), most);
}

/**
 * Leaves the signs of a code's name readable.
 * @param {string} text
 */
function escaped(text) {
  return encodeURIComponent(text.toWellFormed()).replace(/%(3A|3D|2C|2B|3B)/g, decodeURIComponent);
}

/**
 * A % that starts no escape stands for itself, as in `rate=4%`.
 * @param {string} text
 */
function unescaped(text) {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
