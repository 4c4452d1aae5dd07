// The picture after a noisy channel, and whether its figures are true of it.

import assert from "node:assert/strict";
import { test } from "node:test";

import { follow, goTo, open } from "./browser.js";

const BYTES = 3 * 224 * 160;

/** The red, green and blue bytes of the three pictures. */
const pictures = (page) =>
  page.$$eval("canvas", (all) =>
    all.map((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return String.fromCharCode(...data.filter((_, index) => index % 4 < 3));
    }),
  );

/** The number of bytes in which each picture differs from the clean one. */
async function differences(page, clean) {
  const differing = (picture) => [...picture].filter((byte, index) => byte !== clean[index]).length;
  return (await pictures(page)).map(differing);
}

/** The count and the percentage under each picture. */
async function figures(page) {
  return (await page.locator("figcaption").allInnerTexts()).map((caption) => {
    const [, count = "0", percent = "0"] = /([\d,]+) of .*\(([\d.]+)%\)/.exec(caption) ?? [];
    return { count: Number(count.replace(",", "")), percent: Number(percent) };
  });
}

async function openClean(context) {
  const page = await open(context, "#view=picture&rate=0");
  const [clean, ...others] = await pictures(page);
  assert.deepEqual([clean.length, others.every((picture) => picture === clean)], [BYTES, true]);
  return { page, clean };
}

test("the link code delivers the picture where Reed-Solomon loses blocks", async (context) => {
  const { page, clean } = await openClean(context);
  for (const [name, expected] of [
    ["Scattered errors", [false, true, false]],
    ["Too many", [false, false, false]],
    ["Bursts", [false, true, false]],
    ["Long bursts, interleaved", [false, false, true]],
  ]) {
    await follow(page, name);
    assert.deepEqual((await differences(page, clean)).map((count) => count === 0), expected, name);
    const captions = await page.locator("figcaption").allInnerTexts();
    assert.deepEqual(captions.map((caption) => caption.includes("All ")), expected, name);
  }
});

test("under scattered errors Reed-Solomon loses the binomial share, interleaved or not", async (context) => {
  const [rate, length, radius, blocks] = [0.0475, 256, 16, 480];
  let [term, failure] = [(1 - rate) ** length, 1];
  for (let errors = 0; errors <= radius; errors++) {
    failure -= term;
    term *= ((length - errors) / (errors + 1)) * (rate / (1 - rate));
  }
  const deviation = Math.sqrt((failure * (1 - failure)) / blocks);

  for (const interleaved of [0, 1]) {
    const page = await open(context, `#view=picture&rate=4.75&interleaved=${interleaved}`);
    const { count, percent } = (await figures(page))[2];
    assert.ok(Math.abs(percent / 100 - failure) < 3 * deviation, `${percent}%, where ${failure} is expected`);
    assert.match(await page.innerText("#short-blocks"), new RegExp(`^${count / 224} of 480 blocks failed`));
  }
});

test("each figure, and the sentence that compares the codes, is true of the pictures", async (context) => {
  const { page, clean } = await openClean(context);
  const verdicts = new Set();
  for (const channel of [
    "burst=240&rate=0.25&seed=9",
    "burst=20",
    "burst=20&interleaved=1",
    "rate=4.75&interleaved=1",
    "rate=0.001",
    "rate=8",
  ]) {
    await goTo(page, `#view=picture&${channel}`);
    const [drawn, told] = [await differences(page, clean), await figures(page)];
    told.forEach(({ count, percent }, index) => {
      assert.ok(Math.abs(percent - (100 * drawn[index]) / BYTES) <= 0.06 * percent, `${channel}: ${percent}%`);
      // A stripe has the very colour of a few of the lost bytes.
      assert.ok(drawn[index] <= count && drawn[index] >= (index === 0 ? 1 : 0.95) * count, `${channel}: ${count}`);
    });

    const verdict = [/loses less/, /neither|the same/, /loses more/][Math.sign(drawn[1] - drawn[2]) + 1];
    assert.match(await page.innerText("#comparison"), verdict, channel);
    verdicts.add(verdict.source);

    for (const [index, id] of ["#link-blocks", "#short-blocks"].entries()) {
      const [, radius, worst] = /corrects (\d+) .* had (\d+)/.exec(await page.innerText(id)).map(Number);
      assert.equal(worst > radius, drawn[index + 1] > 0, channel);
    }
  }
  assert.equal(verdicts.size, 3);
});
