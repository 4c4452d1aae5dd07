// Asks the library, one question at a time.

const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });

/**
 * The reply, or an error with the library's message. Wait for it before asking again.
 * @template Reply
 * @param {object} request
 * @param {Uint8Array} bytes
 * @returns {Promise<Reply>}
 */
export function ask(request, bytes = new Uint8Array()) {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => ("error" in data ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = () => reject(new Error("The library could not be started."));
    worker.postMessage({ request, bytes });
  });
}
