// Loads the page's modules, and says so if that fails.
//
// This file is a plain script and no module, because browsers run no modules in a page that is
// opened from the disk. For the same reason it can share no code with the modules.

(async function start() {
  const LONGEST_WAIT_SECONDS = 30;
  const text = /** @type {HTMLElement} */ (document.getElementById("loading-text"));
  const retry = /** @type {HTMLElement} */ (document.getElementById("retry"));

  /**
   * A browser does not ask again for a module that has failed, so the whole page must be reloaded.
   * The page waits until the server answers, or the browser's own error page would replace it.
   * @param {number} failures
   */
  function reloadLater(failures) {
    const reload = async () => {
      if (await fetch(location.href, { cache: "no-store" }).then(({ ok }) => ok, () => false)) {
        history.replaceState({ failures }, "");
        location.reload();
      } else {
        reloadLater(failures + 1);
      }
    };
    setTimeout(reload, 1000 * Math.min(2 ** failures, LONGEST_WAIT_SECONDS));
  }

  if (location.protocol === "file:") {
    text.textContent =
      "Browsers do not run this page from the disk. Its folder needs a web server: run web/serve.sh, " +
      "and open the address that it prints.";
    return;
  }

  if (!("WebAssembly" in window && "DecompressionStream" in window && "toWellFormed" in String.prototype)) {
    text.textContent = "This browser cannot run the page. It is too old, or WebAssembly is switched off in it.";
    return;
  }

  retry.hidden = false;
  retry.onclick = () => location.reload();
  const failures = history.state?.failures ?? 0;
  history.replaceState(null, "");
  try {
    await import("./main.js");
  } catch (error) {
    // A download that fails gives a TypeError. No new attempt would mend any other error.
    if (error instanceof TypeError) {
      text.textContent = "The page’s scripts could not be downloaded. The page will try again by itself.";
      reloadLater(failures + 1);
    } else {
      text.textContent = `The page could not start (${error}).`;
    }
  }
})();
