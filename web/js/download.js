// Downloads the library and its worker. It tells the reader how that is going, and never gives up.

import { element } from "./page.js";

/**
 * @typedef {object} Library
 * @property {WebAssembly.Module} module
 * @property {string} workerUrl A copy in memory, so that a new worker needs no network.
 */

const MODULE = new URL("../agcodes.wasm.gz", import.meta.url);
const WORKER = new URL("worker.js", import.meta.url);
const GZIP_MAGIC = 0x1f;
/** A download that brings nothing for this long is started again. */
const STALL_SECONDS = 20;
const LONGEST_WAIT_SECONDS = 30;

const text = element("loading-text", HTMLElement);
const progress = element("loading-progress", HTMLProgressElement);
const retry = element("retry", HTMLButtonElement);

/** @returns {Promise<Library>} */
export async function downloadLibrary() {
  for (let failures = 0; ; failures++) {
    text.textContent = "The page is downloading the decoder.";
    [progress.hidden, retry.hidden] = [false, true];
    try {
      // The browser's cache may hold the damaged copy that has just failed.
      const cache = failures === 0 ? "default" : "reload";
      const script = await download(WORKER, cache);
      const module = await compile(await download(MODULE, cache));
      element("loading", HTMLElement).hidden = true;
      return { module, workerUrl: URL.createObjectURL(new Blob([script], { type: "text/javascript" })) };
    } catch (error) {
      text.textContent = `${/** @type {Error} */ (error).message} The page will try again by itself.`;
      [progress.hidden, retry.hidden] = [true, false];
      await pause(Math.min(2 ** (failures + 1), LONGEST_WAIT_SECONDS));
    }
  }
}

/**
 * Waits this long, or until the reader asks for the next attempt.
 * @param {number} seconds
 */
function pause(seconds) {
  return new Promise((resolve) => {
    setTimeout(resolve, 1000 * seconds);
    retry.onclick = resolve;
  });
}

/**
 * Gives the whole file, or fails with a sentence for the reader.
 * @param {URL} url
 * @param {RequestCache} cache
 * @returns {Promise<Blob>}
 */
async function download(url, cache) {
  const stalled = new AbortController();
  const watch = () => setTimeout(() => stalled.abort(), 1000 * STALL_SECONDS);
  let watchdog = watch();
  let cause = "the server could not be reached";
  progress.removeAttribute("value");
  try {
    const response = await fetch(url, { cache, signal: stalled.signal });
    cause = response.ok ? "the connection was cut" : `the server answered with the status ${response.status}`;
    if (!response.ok || !response.body) {
      throw new Error(cause);
    }
    const length = Number(response.headers.get("Content-Length"));
    let received = 0;
    const meter = new TransformStream({
      transform(chunk, output) {
        clearTimeout(watchdog);
        watchdog = watch();
        received += chunk.length;
        if (length > 0) {
          progress.value = received / length;
        }
        output.enqueue(chunk);
      },
    });
    return await new Response(response.body.pipeThrough(meter)).blob();
  } catch (error) {
    const reason = stalled.signal.aborted ? `nothing arrived for ${STALL_SECONDS} seconds` : cause;
    throw new Error(`The file ${nameOf(url)} could not be downloaded, because ${reason}.`, { cause: error });
  } finally {
    clearTimeout(watchdog);
  }
}

/** @param {Blob} file */
async function compile(file) {
  try {
    // Some servers have the browser unpack the file already.
    const isPacked = new Uint8Array(await file.slice(0, 1).arrayBuffer())[0] === GZIP_MAGIC;
    const unpacked = isPacked ? file.stream().pipeThrough(new DecompressionStream("gzip")) : file;
    return await WebAssembly.compile(await new Response(unpacked).arrayBuffer());
  } catch (error) {
    const sentence = `The file ${nameOf(MODULE)} arrived incomplete or damaged, or this browser cannot run it.`;
    throw new Error(sentence, { cause: error });
  }
}

/** @param {URL} url */
function nameOf(url) {
  return url.pathname.split("/").at(-1);
}
