// The steps of a decoding, and what is said in them.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertInOrder, click, follow, hashOf, open, press, settled, stepThrough } from "./browser.js";

// Munuera and Olaya-León, §6.5.
test("a word damaged by clicks is decoded with the paper's values", async (context) => {
  const page = await open(context);
  const opening = await page.innerText("#figure");
  await click(page, "#mend");
  assert.match(await page.innerText("#sentence"), /no damage/);
  await click(page, '#grid [data-position="0"]');
  await page.selectOption("#error-value", { label: "α" });
  await click(page, '#grid [data-position="3"]');
  assert.equal(await page.innerText("#figure"), opening);

  const steps = await stepThrough(page);
  assertInOrder(steps.join("\n"), [
    "(0, 0, α, 1, 1, 0, 0, 1)",
    "(α², α, 1, α, 1)",
    "rises at (1, 1) and (2, 2)",
    "Candidate (3, 3)",
    "the entry α²",
    "s₆ = α wins",
    "s₇ = 1 wins",
    "s₈ = 1 wins",
    "(1, 0, 0, α, 0, 0, 0, 0)",
    "y + α²·x",
    "Message found\t(1, 1, 1)",
  ]);
  await click(page, "#back");
  assert.equal(await page.innerText("#decoding"), steps.at(-2));
  const zeros = page.locator("#grid").getByRole("button", { name: "zero of the locator" });
  assert.deepEqual(await zeros.evaluateAll((all) => all.map((zero) => zero.dataset.position)), ["0", "3", "6"]);
});

test("every ready case ends as its name says", async (context) => {
  const page = await open(context, "#damage=");
  const endings = { "Past the radius": /gives up/, "A wrong codeword": /not the one that was sent/ };
  const names = await page.locator("#choices a").allInnerTexts();
  assert.equal(names.length, 10);
  for (const name of names) {
    await follow(page, name);
    await page.selectOption("#chapter", { index: (await page.locator("#chapter option").count()) - 1 });
    await settled(page);
    assert.match(await page.innerText("#narration"), endings[name] ?? /message is the one that was sent/, name);
  }
  await follow(page, "An outvoted candidate");
  assertInOrder((await stepThrough(page)).join("\n"), ["This vote is wrong", "2 of 3 votes", "outvoted"]);
  await follow(page, "Past the radius");
  assertInOrder((await stepThrough(page)).join("\n"), ["s₆ = 1 wins", "But the true value is α²"]);
});

test("the longest code of a trace works", async (context) => {
  const page = await open(context, "#code=hermitian:q=8,k=440&damage=0:1,511:63&step=1e9");
  assert.match(await page.innerText("#sentence"), /message is the one that was sent/);
});

test("the keyboard alone damages a word and steps through it", async (context) => {
  const page = await open(context, "#damage=");
  for (let presses = 0; !(await page.evaluate(() => document.activeElement.closest("#grid"))); presses++) {
    assert.ok(presses < 40);
    await press(page, "Tab");
  }
  await press(page, "Enter", "ArrowRight", "ArrowUp", " ", "Tab", "ArrowRight", "ArrowRight", "ArrowLeft");
  assert.equal(hashOf(page), "#code=hermitian:q=2,G=3Q&damage=0:1,3:1&step=2");
});

test("an error that leads to a wrong codeword is not called the error", async (context) => {
  const page = await open(context, "#code=hermitian:q=2,G=3Q&damage=1:1,2:1,4:3&step=22");
  const [error, locator] = await stepThrough(page);
  assert.doesNotMatch(error, /is the error/);
  assertInOrder(error, ["takes that word for the error", "changes 2 symbols", "the true error changes 3"]);
  assertInOrder(error, ["Error found", "True error\t(0, 1, 1, 0, α², 0, 0, 0)"]);
  assert.doesNotMatch(locator, /nothing is wrong/);
  assert.match(locator, /not the true one/);
});

test("after a wrong vote the discrepancies are counted, and prove nothing", async (context) => {
  const page = await open(context, "#code=hermitian:q=2,G=3Q&damage=0:1,3:2,4:1&step=15");
  const [halt, refusal] = await stepThrough(page);
  assert.doesNotMatch(halt, /proves|Or it would|That is more/);
  assertInOrder(halt, ["wrongly elected syndrome", "The decoder stops here", "counted 3 errors and can correct 2"]);
  assertInOrder(refusal, ["at most 2 discrepancies", "This matrix has 3"]);
});

test("a typed equation is printed as the curve that it is", async (context) => {
  const page = await open(context, "#code=plane:field=7,eq=y^2=x^3+2*3*x+1,k=2");
  for (const selector of ["#sentence", "#about"]) {
    assert.match(await page.textContent(selector), /y² = x³ \+ (2·3|6)x \+ 1/);
  }
});
