"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const form = document.getElementById(":filters");
const fold = document.getElementById(":fold");
const errata = all(".erratum");
const texts = new Map();

function textOf(item) {
  if (!texts.has(item)) texts.set(item, `${item.dataset.words} ${item.textContent}`.replace(/\s+/g, " ").toLowerCase());
  return texts.get(item);
}

function filter() {
  const paper = form.elements.paper.value;
  const verdict = form.elements.verdict.value;
  // A number belongs to the word before it, so that "lemma 5" does not find every lemma with a 5 in it.
  const words = form.elements.words.value.toLowerCase().replace(/\s+/g, " ").match(/\S+(?: \d\S*)*/g) || [];
  const narrowed = Boolean(verdict || words.length);
  for (const item of all("[data-paper]")) {
    const elsewhere = paper && item.dataset.paper !== paper;
    item.hidden = elsewhere || (item.dataset.verdict
      ? (verdict && item.dataset.verdict !== verdict) || !words.every((word) => textOf(item).includes(word))
      : false);
  }
  for (const overview of [document.getElementById(":scoreboard"), ...all("[data-overview]")]) overview.hidden = narrowed;
  for (const group of all("[data-group]")) {
    const shown = all("[data-verdict]:not([hidden])", group).length;
    group.hidden = !shown;
    for (const count of all(".count", group)) count.textContent = shown;
  }
  const tally = (list) => `${list.filter((item) => !item.hidden).length} of ${list.length}`;
  form.elements.shown.value = paper || narrowed ? `${tally(errata)} findings, ${tally(all(".claim"))} claims` : "";
}

function reveal(id) {
  const target = document.getElementById(id);
  if (!target) return;
  if (target.closest("[hidden]")) {
    form.reset();
    filter();
  }
  const details = target.closest("details");
  if (details) details.open = true;
  target.scrollIntoView();
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());

fold.hidden = !errata.length;
fold.addEventListener("click", () => {
  const open = fold.textContent.startsWith("Expand");
  for (const erratum of errata) erratum.open = open;
  fold.textContent = open ? "Collapse all" : "Expand all";
});

document.addEventListener("click", (event) => {
  const link = event.target.closest('a[href^="#"]');
  if (!link) return;
  if (link.dataset.choose) {
    form.elements.paper.value = link.dataset.choose;
    filter();
  }
  reveal(link.getAttribute("href").slice(1));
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
addEventListener("beforeprint", () => errata.forEach((erratum) => { erratum.open = true; }));
addEventListener("pageshow", filter);
reveal(location.hash.slice(1));
