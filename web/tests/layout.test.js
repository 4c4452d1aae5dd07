// What can be seen together, on a phone and on a laptop.

import assert from "node:assert/strict";
import { test } from "node:test";

import { follow, open, point, settled } from "./browser.js";

const PHONES = [
  { width: 360, height: 640 },
  { width: 390, height: 844 },
];
const LAPTOP = { width: 1280, height: 800 };

/**
 * The selectors whose element is missing, off the screen, cut off by its box or under something else.
 * Five points are tried in each element.
 */
function unseen(page, selectors) {
  return page.evaluate((all) => {
    const isSeen = (element) => {
      const { left, top, width, height } = element.getBoundingClientRect();
      const spots = [[0.5, 0.5], [0.5, 0.03], [0.5, 0.97], [0.03, 0.5], [0.97, 0.5]];
      const onTop = ([x, y]) => document.elementFromPoint(left + x * width, top + y * height);
      return spots.every((spot) => (element.closest("svg") ?? element).contains(onTop(spot)));
    };
    return all.filter((selector) => !document.querySelector(selector) || !isSeen(document.querySelector(selector)));
  }, selectors);
}

/** Presses the button where it is, as a finger does. `page.click` would scroll to it first. */
async function tap(page, selector) {
  assert.deepEqual(await unseen(page, [selector]), []);
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
  await settled(page);
  return { x, y };
}

test("no view is wider than a phone, and dark mode is dark", async (context) => {
  const options = { viewport: { width: 320, height: 640 }, colorScheme: "dark" };
  for (const hash of ["", "#code=hermitian:q=4,k=40&damage=0:1&step=8&entries=1", "#code=x", "#view=picture"]) {
    const page = await open(context, hash, options);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, hash);
    const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.ok(background.match(/\d+/g).every((channel) => channel < 64), background);
  }
});

test("on a small screen each step is seen whole with Next, which stays in its place", async (context) => {
  for (const viewport of [...PHONES, { width: 900, height: 700 }]) {
    const page = await open(context, "#code=hermitian:q=2,G=3Q&damage=0:1,1:2", { viewport });
    const places = new Set();
    while ((await page.getAttribute("#next", "aria-disabled")) === "false") {
      places.add(JSON.stringify(await tap(page, "#next")));
      const title = await page.innerText("#step-title");
      const picture = /^The (error|locator|message)/.test(title) ? "#grid svg" : "#figure :is(.matrix, table)";
      const votes = /a vote|majority/.test(title) ? [".votes"] : [];
      assert.deepEqual(await unseen(page, ["#sentence", picture, ...votes]), [], title);
    }
    assert.equal(places.size, 1);
  }
});

test("on a phone a ready case and a click on a point show their sentence at once", async (context) => {
  const page = await open(context, "#step=1", { viewport: PHONES[1] });
  await follow(page, "Hermitian");
  assert.deepEqual(await unseen(page, ["#choices", "#sentence"]), []);
  await follow(page, "Erasures");
  const place = await page.locator("#grid").boundingBox();
  await tap(page, point(3));
  assert.deepEqual(await unseen(page, ["#sentence", point(3)]), []);
  assert.match(await page.innerText("#sentence"), /with 2 erasures/);
  assert.equal((await page.locator("#grid").boundingBox()).y, place.y, "the grid has not moved");
});

test("the three pictures are seen with their figures and their controls", async (context) => {
  const figures = [1, 2, 3].map((place) => `figure:nth-child(${place})`);
  const parts = figures.flatMap((figure) => [`${figure} canvas`, `${figure} figcaption`]);
  for (const viewport of [...PHONES, { width: 768, height: 1024 }, LAPTOP]) {
    const page = await open(context, "#view=picture&rate=5", { viewport });
    assert.deepEqual(await unseen(page, ["#channel", ...parts]), [], `${viewport.width} wide`);
  }
});

test("on a laptop the whole matrix of each ready curve is seen beside its votes", async (context) => {
  const page = await open(context, "", { viewport: LAPTOP });
  for (const name of ["Suzuki", "Hermitian", "Norm-trace", "Klein"]) {
    await follow(page, name);
    const chapters = await page.locator("#chapter option").count();
    // The first round has the smallest matrix and the longest sentences, and the last the largest matrix.
    for (const index of [2, chapters - 4]) {
      await page.selectOption("#chapter", { index });
      await settled(page);
      for (let step = 0; step < 4; step++) {
        const votes = step === 3 ? [".votes"] : [];
        assert.deepEqual(await unseen(page, ["#sentence", ".matrix", ...votes]), [], `${name}: ${index}, ${step}`);
        await tap(page, "#next");
      }
      const [matrix, votes] = [await page.locator(".matrix").boundingBox(), await page.locator(".votes").boundingBox()];
      assert.ok(votes.x >= matrix.x + matrix.width, name);
    }
  }
});

test("a matrix that is larger than its box follows the candidate that votes", async (context) => {
  for (const viewport of [PHONES[0], LAPTOP]) {
    const page = await open(context, "#code=hermitian:q=4,k=30&damage=0:1&step=13&entries=1", { viewport });
    for (let vote = 0; vote < 12; vote++) {
      await tap(page, "#next");
      assert.deepEqual(await unseen(page, [".voter", ".votes", "#sentence"]), [], `vote ${vote}`);
    }
  }
});
