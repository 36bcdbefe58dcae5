"use strict";

const refreshEveryMs = 5000;
const giveUpAfterMs = 15000;
const units = [["year", 31557600], ["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];
const freshness = document.getElementById("freshness");
let updated = new Date();

function ago(time) {
  const seconds = (time - Date.now()) / 1000;
  const [unit, length] = units.find(([, length]) => Math.abs(seconds) >= 2 * length) ?? [];
  return unit ? new Intl.RelativeTimeFormat("en").format(Math.round(seconds / length), unit) : "just now";
}

function show(answering) {
  const at = `${updated.toISOString().slice(11, 19)} UTC`;
  freshness.textContent = answering ? `Updated ${at}` : `No answer since ${at}`;
  freshness.className = answering ? "" : "lost";
  for (const time of document.querySelectorAll(".ago time")) {
    time.parentElement.dataset.ago = ago(new Date(time.dateTime));
  }
}

function replace(region, fresh) {
  const focused = region.contains(document.activeElement) ? document.activeElement.getAttribute("href") : null;
  region.replaceWith(fresh);
  [...fresh.querySelectorAll("a")].find(link => link.getAttribute("href") === focused)?.focus({ preventScroll: true });
}

async function refresh() {
  // Built from its parts, because fetch refuses an address that holds credentials.
  const response = await fetch(location.origin + location.pathname + location.search, { signal: AbortSignal.timeout(giveUpAfterMs) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (!fresh) {
      throw new Error(`The answer was ${response.status}.`);
    }
    replace(region, fresh);
  }
  document.title = page.title;
  updated = new Date();
}

async function keepFresh() {
  // Replacing the content would take away text that is being copied.
  if (!document.hidden && getSelection().isCollapsed) {
    show(await refresh().then(() => true, () => false));
  }
  setTimeout(keepFresh, refreshEveryMs);
}

show(true);
setTimeout(keepFresh, refreshEveryMs);
