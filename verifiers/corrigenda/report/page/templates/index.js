"use strict";
// An anchor that names a claim or a check leads on to its paper's page.
function forward() {
  const id = location.hash.slice(1);
  if (!id || id.startsWith(":")) return;
  const claim = id.split(":")[0];
  const paper = claim.includes("/") ? claim.split("/")[0] : "";
  const card = [...document.querySelectorAll("[data-page]")].find((one) => one.dataset.paper === paper);
  if (card) location.replace(`${card.dataset.page}#${id}`);
}

addEventListener("hashchange", forward);
forward();
