// The page's address, and the browser's history of it.

import assert from "node:assert/strict";
import { test } from "node:test";

import { click, follow, goBack, goForward, goTo, hashOf, open, point, press, settled, show } from "./browser.js";

test("the address holds the whole case", async (context) => {
  const page = await open(context, "#damage=");
  await page.fill("#code", "hermitian:q=2,G=P+3Q");
  await page.fill("#message", "1 2 3 0");
  await press(page, "Enter");
  await click(page, "#tool-erase");
  await click(page, '#grid [data-position="2"]');
  await click(page, "#next");
  assert.equal(hashOf(page), "#code=hermitian:q=2,G=P+3Q&message=1%202%203%200&damage=2:e&step=2");
  const shared = await open(context, hashOf(page));
  assert.equal(await shared.innerText("#lesson"), await page.innerText("#lesson"));
});

test("a click keeps the damage that the address has, however that is written", async (context) => {
  const page = await open(context, "#damage=");
  for (const [damage, position, expected] of [
    ["0:α,3:α²", 1, "0:2,1:1,3:3"],
    ["0:a;3:a^2", 3, "0:2"],
    ["(+3:a+1 5:?)", 0, "0:1,3:3,5:e"],
    ["2:0", 2, "2:1"],
    ["4:e,4:2,4:e", 4, "4:1"],
  ]) {
    await goTo(page, `#code=hermitian:q=2,G=3Q&damage=${damage}`);
    await click(page, point(position));
    assert.equal(hashOf(page), `#code=hermitian:q=2,G=3Q&damage=${expected}`);
  }
});

test("clicks that come before the answer all count", async (context) => {
  const page = await open(context, "#damage=0:α");
  await page.$$eval("#grid [data-position]", (points) => {
    [1, 2, 5, 2].forEach((position) => points[position].dispatchEvent(new Event("click", { bubbles: true })));
  });
  await settled(page);
  assert.equal(hashOf(page), "#code=hermitian:q=2,G=3Q&damage=0:2,1:1,5:1");
});

test("a ready case in one view leaves the other view's case alone", async (context) => {
  const page = await open(context, "#code=klein:G=12Q&damage=2:3&step=5&rate=2&seed=7");
  const lesson = await page.innerText("#lesson");
  await follow(page, "Damage a picture");
  await follow(page, "Bursts");
  await follow(page, "See the votes");
  assert.equal(await page.innerText("#lesson"), lesson);

  const expected = "#code=hermitian:q=2,G=3Q&damage=0:e,3:2,5:e&burst=60&rate=1";
  const link = page.getByRole("link", { name: "Erasures" });
  assert.equal(await link.evaluate((anchor) => anchor.hash), expected, "the link, as a new tab would open it");
  await follow(page, "Erasures");
  assert.equal(hashOf(page), expected);
  await follow(page, "Damage a picture");
  assert.deepEqual(await page.locator("#picture-view [aria-current]").allInnerTexts(), ["Bursts"]);
});

test("Back undoes each change of the case, and Forward does it again", async (context) => {
  const page = await open(context, "#step=5");
  const seen = async () => [hashOf(page), await page.innerText("main"), await page.inputValue("#code")];
  const changes = [
    () => click(page, "#mend"),
    () => click(page, point(2)),
    () => show(page, { message: "1 2 3" }),
    () => show(page, { code: "klein:G=12Q" }),
    () => follow(page, "Erasures"),
    () => follow(page, "Damage a picture"),
    () => click(page, "#interleaved"),
    () => click(page, "#reseed"),
    () => page.selectOption("#burst", "60"),
    () => page.press("#rate", "ArrowRight"),
  ];
  const states = [await seen()];
  for (const change of changes) {
    await change();
    await settled(page);
    states.push(await seen());
  }
  assert.equal(new Set(states.map(([hash]) => hash)).size, states.length);
  for (const state of states.toReversed().slice(1)) {
    await goBack(page);
    assert.deepEqual(await seen(), state);
  }
  await goForward(page);
  assert.deepEqual(await seen(), states[1]);
});

test("steps and an idle Show add nothing to the history, and a drag of the slider adds one entry", async (context) => {
  const page = await open(context);
  const entries = () => page.evaluate(() => history.length);
  const before = await entries();
  await click(page, "#next");
  await show(page);
  assert.equal(await entries(), before);
  assert.match(hashOf(page), /step=2/);

  await follow(page, "Damage a picture");
  const { x, y, width, height } = await page.locator("#rate").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x, y + height / 2, { steps: 8 });
  await page.mouse.up();
  await settled(page);
  assert.equal(await page.innerText("#rate-text"), "0%");
  assert.equal(await entries(), before + 2);
});

test("a number in the address is read as it was meant, or else the page says what it uses", async (context) => {
  const page = await open(context, "#view=picture&rate=0");
  for (const [entry, rate, note] of [
    ["rate=4%", "4%", ""],
    ["rate=2%25", "2%", ""],
    ["rate=3 %", "3%", ""],
    ["rate=1,5", "1.5%", ""],
    ["rate=much", "0%", "The page cannot use rate=much, so it shows rate=0."],
    ["rate=20", "8%", "The page cannot use rate=20, so it shows rate=8."],
    ["burst=0", "4%", "The page cannot use burst=0, so it shows burst=1."],
  ]) {
    await goTo(page, `#view=picture&${entry}`);
    assert.equal(await page.innerText("#rate-text"), rate, entry);
    assert.equal(await page.textContent("#picture-note"), note, entry);
  }
});
