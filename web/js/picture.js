// The view of a picture after a noisy channel, with no code, the link code and Reed-Solomon.

/** @import { State } from "./address.js" */
/** @import { Delivery } from "./captions.js" */
/** @import { Store, View } from "./page.js" */

import { number, within } from "./address.js";
import { blocksCaption, bytesCaption, comparison } from "./captions.js";
import { ask } from "./library.js";
import { element, say } from "./page.js";
import { HEIGHT, WIDTH, drawScene } from "./scene.js";

/**
 * @typedef {object} Outcome
 * @property {number} wrongBytes The bytes of the picture that the noise changes if there is no code.
 * @property {[Delivery, Delivery]} codes The link code and Reed-Solomon.
 * @property {Uint8Array} bytes Five parts of the picture's size: the picture with no code, and then
 *   for each code its picture and a 1 for each byte that is lost.
 */

const BYTES = 3 * WIDTH * HEIGHT;
const LONGEST_BURST = 4096;
const NUMBERS = /** @type {const} */ (["rate", "burst", "seed"]);

/**
 * @param {Store} store
 * @returns {View}
 */
export function pictureView(store) {
  const burst = element("burst", HTMLSelectElement);
  const rate = element("rate", HTMLInputElement);
  const interleaved = element("interleaved", HTMLInputElement);
  const results = element("results", HTMLElement);
  /** @type {Uint8Array | undefined} */
  let scene;
  /** One drag of the slider is one choice, however many values it passes. */
  let isDragging = false;

  /** @param {State} state */
  const channel = (state) => ({
    burst: Math.round(within(state.burst, 1, LONGEST_BURST)),
    rate: within(state.rate, 0, Number(rate.max)),
    seed: Math.round(within(state.seed, 1, 2 ** 32)),
    interleaved: state.interleaved === "1",
  });

  burst.onchange = () => store.choose({ burst: burst.value });
  rate.oninput = () => {
    (isDragging ? store.amend : store.choose)({ rate: rate.value });
    isDragging = true;
  };
  rate.onchange = rate.onpointerdown = () => void (isDragging = false);
  interleaved.onchange = () => store.choose({ interleaved: interleaved.checked ? "1" : "0" });
  element("reseed", HTMLElement).onclick = () => store.choose({ seed: String(channel(store.get()).seed + 1) });
  element("channel", HTMLElement).onsubmit = (event) => event.preventDefault();

  /** @param {Outcome} outcome */
  function showAnswer({ wrongBytes, codes, bytes }) {
    results.hidden = false;
    say("picture-problem", "");
    say("comparison", comparison(...codes));
    const part = (/** @type {number} */ index) => bytes.subarray(index * BYTES, (index + 1) * BYTES);
    paint("plain", part(0));
    say("plain-bytes", bytesCaption(wrongBytes, BYTES, "wrong"));
    ["link", "short"].forEach((name, index) => {
      paint(name, part(1 + 2 * index), part(2 + 2 * index));
      say(`${name}-bytes`, bytesCaption(codes[index].lostBytes, BYTES, "lost"));
      say(`${name}-blocks`, blocksCaption(codes[index]));
    });
  }

  return {
    root: element("picture-view", HTMLElement),
    keys: ["burst", "rate", "interleaved", "seed"],
    caseOf: (state) => JSON.stringify(channel(state)),

    showProblem(text) {
      results.hidden = true;
      say("picture-problem", text);
    },

    showControls(state) {
      const shown = channel(state);
      if (![...burst.options].some((option) => Number(option.value) === shown.burst)) {
        burst.add(new Option(`Bursts of ${shown.burst} bytes`, String(shown.burst)));
      }
      burst.value = String(shown.burst);
      rate.value = String(shown.rate);
      element("rate-text", HTMLElement).textContent = `${shown.rate}%`;
      interleaved.checked = shown.interleaved;
      const misread = NUMBERS.filter((key) => number(state[key]) !== shown[key]);
      const notes = misread.map((key) => `The page cannot use ${key}=${state[key]}, so it shows ${key}=${shown[key]}.`);
      say("picture-note", notes.join(" "));
    },

    async prepare(state, withdrawn) {
      const shown = channel(state);
      scene ??= drawScene();
      /** @type {Outcome} */
      const outcome = await ask({ view: "picture", ...shown, rate: shown.rate / 100 }, withdrawn, scene);
      return () => showAnswer(outcome);
    },
  };
}

/**
 * Draws each lost byte, and no other, as part of a pattern of stripes.
 * @param {string} id
 * @param {Uint8Array} colours
 * @param {Uint8Array} [isLost]
 */
function paint(id, colours, isLost) {
  const image = new ImageData(WIDTH, HEIGHT);
  image.data.fill(255);
  colours.forEach((colour, byte) => {
    const pixel = Math.floor(byte / 3);
    const stripe = ((pixel % WIDTH) + Math.floor(pixel / WIDTH)) % 8 < 4 ? 0 : 255;
    image.data[4 * pixel + (byte % 3)] = isLost?.[byte] ? stripe : colour;
  });
  const canvas = element(id, HTMLCanvasElement);
  [canvas.width, canvas.height] = [WIDTH, HEIGHT];
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}
