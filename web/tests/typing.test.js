// What the reader types: how it is read, how long it stays, and when it counts.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertInOrder, click, follow, goBack, hashOf, open, point, press, show } from "./browser.js";

const PAPER = "hermitian:q=2,G=3Q";

test("a mistyped name costs neither the message nor the damage", async (context) => {
  const page = await open(context);
  await show(page, { code: "hermitan:q=2,G=3Q", message: "1 2 3" });
  assert.equal(await page.getAttribute("#code", "aria-invalid"), "true");
  await show(page, { code: PAPER });
  assert.equal(await page.inputValue("#message"), "1 2 3");
  assertInOrder(await page.innerText("#decoding"), ["2 errors", "Message sent\t(1, α, α²)"]);
});

test("a refused message stays, and so does the damage, however often Show is pressed", async (context) => {
  const page = await open(context);
  await show(page, { message: "1 α" });
  await show(page);
  await show(page, { code: "hermitian:q=2,k=4" });
  assert.match(await page.innerText("#votes-problem"), /has 2 symbols, but this code needs 4/);
  assert.equal(await page.inputValue("#message"), "1 α");
  await show(page, { message: "1 α 0 0" });
  assertInOrder(await page.innerText("#decoding"), ["2 errors", "(1, α, 0, 0)"]);
});

test("another code keeps what fits it, and the page names what it leaves out", async (context) => {
  const page = await open(context, "#code=hermitian:q=3,k=3&message=1,2,3&damage=0:1,2:8,5:e,20:1");
  await show(page, { code: "klein:k=3" });
  assert.equal(hashOf(page), "#code=klein:k=3&message=1,2,3&damage=0:1,5:e,20:1");
  assert.match(await page.innerText("#votes-note"), /damage “2:8” does not fit/);
  await show(page, { code: "hermitian:q=2,k=2" });
  assert.equal(hashOf(page), "#code=hermitian:q=2,k=2&damage=0:1,5:e");
  assertInOrder(await page.innerText("#votes-note"), ["message “1,2,3”", "damage “20:1”"]);
  await goBack(page);
  assert.equal(await page.inputValue("#message"), "1,2,3");
  assert.ok(await page.isHidden("#votes-note"));
});

test("Show drops only the bad part of an address's damage", async (context) => {
  const page = await open(context, "#damage=0:1,8:1");
  assert.match(await page.innerText("#votes-problem"), /`8:1`.*Press Show/);
  await show(page);
  assert.equal(hashOf(page), `#code=${PAPER}&damage=0:1`);
});

test("a field is marked for as long as its text is not applied", async (context) => {
  const page = await open(context);
  const marked = () => page.$$eval("input.unapplied", (inputs) => inputs.map((input) => input.id));
  await page.fill("#code", "klein:G=12Q");
  for (const selector of ["#next", point(1), "#to-picture", "#to-votes"]) {
    await click(page, selector);
    assert.deepEqual(await marked(), ["code"], selector);
  }
  assert.match(await page.innerText("#unapplied"), /The code that you typed is not applied/);
  assert.equal(await page.inputValue("#code"), "klein:G=12Q");
  assert.ok(hashOf(page).startsWith(`#code=${PAPER}&`));

  await page.fill("#message", "1");
  assert.deepEqual(await marked(), ["code", "message"]);
  await press(page, "Escape");
  assert.deepEqual(await marked(), ["code"]);
  await show(page);
  assert.deepEqual(await marked(), []);
  assert.ok(await page.isHidden("#unapplied"));
});

test("a ready case replaces what was typed, even if it is the case already shown", async (context) => {
  const page = await open(context);
  await page.fill("#code", "kle");
  await follow(page, "The paper’s example");
  assert.equal(await page.inputValue("#code"), PAPER);
});

test("a message may be written as the command takes it", async (context) => {
  const page = await open(context);
  for (const message of [
    "1 a a^2",
    "1, α, α²",
    "[1, z2, z2 + 1]",
    "{1; 0x2; 3.0}",
    "[Z(2)^0, Z(4), Z(2^2)^2]",
    "array([1, 2, 3], dtype=uint8)",
    "[np.uint8(1), np.uint8(2), np.uint8(3)]",
  ]) {
    await show(page, { message });
    assert.ok(await page.isHidden("#votes-problem"), message);
    assertInOrder(await page.innerText("#figure"), ["Message sent\t(1, α, α²)"]);
  }
});

test("a refused name gets help on names, and each name in that help works", async (context) => {
  const page = await open(context);
  for (const [code, advice] of [
    ["hermitian", /the key `q=`/],
    ["klein", /one of G=, k=/],
    ["reed-solomon", /Reed-Solomon codes are `line`/],
    ["hermitian q=2 k=3", /then a colon/],
    ["", /such as hermitian:q=2,k=3/],
  ]) {
    await show(page, { code });
    assert.match(await page.innerText("#votes-problem"), advice);
    assert.doesNotMatch(await page.innerText("#votes-problem"), /preset/);
    assert.ok(await page.isVisible("#names table"));
  }
  const names = await page.locator("#names a").allInnerTexts();
  assert.ok(names.length > 0);
  for (const name of names) {
    await page.$eval("#names", (help) => (help.open = true));
    await follow(page, name);
    assert.equal(await page.inputValue("#code"), name);
    assert.ok(await page.isVisible("#lesson"), name);
  }
  await show(page, { code: "short" });
  assert.match(await page.innerText("#summary"), /^\[256, 224,/);
});

test("bad input shows the library's message as text, and the page goes on", async (context) => {
  const page = await open(context, `#code=${encodeURIComponent("<img src=x onerror=alert(1)>:q=2")}`);
  assert.match(await page.innerText("#votes-problem"), /<img/);
  assert.equal(await page.locator("img").count(), 0);
  assert.ok(await page.isHidden("#lesson"));
  for (const [hash, message] of [
    ["#code=link", /4096: the limit is 512/],
    ["#damage=8:1", /position up to 7/],
    ["#damage=1:4", /not in GF\(4\)/],
    ["#message=1,%", /`%` is not a symbol/],
  ]) {
    assert.match(await (await open(context, hash)).innerText("#votes-problem"), message);
  }
  await page.fill("#code", "klein:G=12Q");
  await press(page, "Enter");
  assert.equal(await page.locator("#grid [data-position]").count(), 23);
});
