// A word's damage, as the library has read it from the address.

/** @typedef {[position: number, value: string][]} Damage Each value is a symbol's number, or `ERASED`. */

export const ERASED = "e";

/**
 * Adds this error or erasure, or mends the position if it has damage of that kind.
 * @param {Damage} damage
 * @param {number} position
 * @param {string} value
 * @returns {Damage}
 */
export function toggled(damage, position, value) {
  const values = new Map(damage);
  if (values.has(position) && (values.get(position) === ERASED) === (value === ERASED)) {
    values.delete(position);
  } else {
    values.set(position, value);
  }
  return [...values].sort(([first], [second]) => first - second);
}

/**
 * Gives the text for the address.
 * @param {Damage} damage
 */
export function written(damage) {
  return damage.map((entry) => entry.join(":")).join(",");
}
