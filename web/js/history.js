// Writes the page's address into the browser's history.

const RETRY_MS = 1000;

let isEntryDue = false;
let retry = 0;

/**
 * @param {string} hash
 * @param {boolean} isNewEntry Whether the browser's Back button is to undo this change.
 */
export function record(hash, isNewEntry) {
  const { href } = new URL(hash, location.href);
  isEntryDue ||= isNewEntry;
  clearTimeout(retry);
  try {
    if (location.href !== href) {
      history[isEntryDue ? "pushState" : "replaceState"](null, "", href);
    }
  } catch {
    // While a key is held down, some browsers refuse with an error and others silently.
  }
  if (location.href === href) {
    isEntryDue = false;
  } else {
    retry = setTimeout(() => record(hash, false), RETRY_MS);
  }
}
