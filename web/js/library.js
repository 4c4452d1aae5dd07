// Asks the library one question at a time, and stops the work on a question that is withdrawn.

import { downloadLibrary } from "./download.js";
import { element } from "./page.js";

/**
 * An answer that takes longer than this is announced. A withdrawn question gets as long to finish,
 * because a new worker has to build the code again.
 */
const PATIENCE_MS = 400;

const downloaded = downloadLibrary();
const working = element("working", HTMLElement);

/** @type {Worker | undefined} */
let idleWorker;

/**
 * Gives the reply, or fails with a message for the reader. Wait for either before asking again.
 * @template Reply
 * @param {object} request
 * @param {AbortSignal} withdrawn
 * @param {Uint8Array} bytes
 * @returns {Promise<Reply>}
 */
export async function ask(request, withdrawn, bytes = new Uint8Array()) {
  const { module, workerUrl } = await downloaded;
  withdrawn.throwIfAborted();
  const worker = idleWorker ?? new Worker(workerUrl);
  idleWorker = undefined;

  const timers = [setTimeout(() => (working.textContent = "Working… A new choice cancels this."), PATIENCE_MS)];
  try {
    const reply = await new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = () => reject(new Error("The library could not be started. Please reload the page."));
      withdrawn.onabort = () => timers.push(setTimeout(() => reject(withdrawn.reason), PATIENCE_MS));
      worker.postMessage({ module, request, bytes });
    });
    if ("error" in reply) {
      throw new Error(reply.error);
    }
    idleWorker = worker;
    return reply;
  } catch (error) {
    // The worker is still busy, or a trap such as running out of memory has left it unsound.
    worker.terminate();
    throw error;
  } finally {
    withdrawn.onabort = null;
    timers.forEach(clearTimeout);
    working.textContent = "";
  }
}
