"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const form = document.getElementById(":filters");
const findings = all(".finding");
const texts = new Map();

function textOf(item) {
  if (!texts.has(item)) texts.set(item, `${item.dataset.words} ${item.textContent}`.replace(/\s+/g, " ").toLowerCase());
  return texts.get(item);
}

function filter() {
  const verdict = form.elements.verdict.value;
  // A number belongs to the word before it, so that "lemma 5" does not find every lemma with a 5 in it.
  const words = form.elements.words.value.toLowerCase().replace(/\s+/g, " ").match(/\S+(?: \d\S*)*/g) || [];
  const narrowed = Boolean(verdict || words.length);
  for (const item of all("[data-verdict]")) {
    item.hidden = (verdict && !item.dataset.verdict.split(" ").includes(verdict))
      || !words.every((word) => textOf(item).includes(word));
  }
  for (const overview of all("[data-overview]")) overview.hidden = narrowed;
  for (const group of all("[data-group]")) group.hidden = !group.querySelector("[data-verdict]:not([hidden])");
  const tally = (list) => `${list.filter((item) => !item.hidden).length} of ${list.length}`;
  form.elements.shown.value = narrowed ? `${tally(findings)} findings, ${tally(all(".claim"))} claims` : "";
}

function reveal(id) {
  const target = document.getElementById(id);
  if (!target) return;
  if (target.closest("[hidden]")) {
    form.reset();
    filter();
  }
  for (let fold = target.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  target.scrollIntoView();
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (link) reveal(link.getAttribute("href").slice(1));
});

for (const box of all("[data-box]")) {
  const light = (on) => {
    for (const arrow of all(".arrow", box.parentNode)) {
      arrow.classList.toggle("lit", on && arrow.dataset.ends.split(" ").includes(box.dataset.box));
    }
    box.parentNode.classList.toggle("pointed", on);
  };
  for (const name of ["pointerenter", "focus"]) box.addEventListener(name, () => light(true));
  for (const name of ["pointerleave", "blur"]) box.addEventListener(name, () => light(false));
}

addEventListener("hashchange", () => reveal(location.hash.slice(1)));
// On paper nothing can be unfolded.
let unfolded = [];
addEventListener("beforeprint", () => {
  unfolded = all(":is(.finding, .consequences, .model):not([open])");
  for (const fold of unfolded) fold.open = true;
});
addEventListener("afterprint", () => unfolded.forEach((fold) => { fold.open = false; }));
addEventListener("pageshow", filter);
reveal(location.hash.slice(1));
