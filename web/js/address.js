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
 * Leaves the signs of a code's name readable.
 * @param {string} text
 */
function escaped(text) {
  return encodeURIComponent(text.toWellFormed()).replace(/%(3A|3D|2C|2B|3B)/g, decodeURIComponent);
}

/** @param {string} text */
function unescaped(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
