"use strict";

const refreshEveryMs = 5000;
const giveUpAfterMs = 15000;
const signedOut = "Signed out";
const units = [["year", 31557600], ["day", 86400], ["hour", 3600], ["minute", 60], ["second", 1]];
const freshness = document.getElementById("freshness");
const zoneButton = document.getElementById("zone");
const localZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
let updated = new Date();
// Why the page is no longer fresh, if it is not.
let trouble = null;
let paused = false;
let inLocalZone = false;

// A browser may refuse a page its storage. The choice then lasts until the next page.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

function local(time) {
  const [day, clock] = new Date(time - 60000 * time.getTimezoneOffset()).toISOString().slice(0, -1).split("T");
  const zone = new Intl.DateTimeFormat("en", { timeZoneName: "short" }).formatToParts(time).find(part => part.type === "timeZoneName").value;
  return { day, zone, clock: clock.slice(0, 8), exact: clock, date: `${time.getDate()} ${time.toLocaleString("en", { month: "short" })}` };
}

function localMoment({ dateTime, dataset }) {
  // A day without an hour may be daily data, which a western zone would move to the day before.
  if (!dataset.utc.includes(":")) {
    return `${dataset.utc} UTC`;
  }
  const [from, to] = [dateTime, dataset.to ?? dateTime].map(time => local(new Date(time)));
  const end = `${to.clock} ${to.zone}`;
  if (from.day !== to.day || from.zone !== to.zone) {
    return `${from.day} ${from.clock} ${from.zone} to ${to.day} ${end}`;
  }
  return from.clock === to.clock ? `${from.day} ${end}` : `${from.day} ${from.clock} to ${end}`;
}

// As exact as the label in UTC. One that names a day is at midnight only there, so it gains the hour.
function localTick({ dataset }) {
  const { date, exact } = local(new Date(dataset.time));
  return dataset.utc.includes(" ") ? `${date} ${exact.slice(0, 5)}` : exact.slice(0, dataset.utc.length);
}

function showZone() {
  for (const element of document.querySelectorAll("time, [data-time]")) {
    element.dataset.utc ??= element.textContent;
    const text = !inLocalZone ? element.dataset.utc : element.dataset.time ? localTick(element) : localMoment(element);

    // Writing the same text again would end a selection in it.
    if (element.textContent !== text) {
      element.textContent = text;
    }
  }
  zoneButton.textContent = inLocalZone ? "Show UTC" : "Show local time";
}

function ago(time) {
  const seconds = (time - Date.now()) / 1000;
  const [unit, length] = units.find(([, length]) => Math.abs(seconds) >= 2 * length) ?? [];
  return unit ? new Intl.RelativeTimeFormat("en").format(Math.round(seconds / length), unit) : "just now";
}

function show() {
  showZone();
  const at = inLocalZone ? `${local(updated).clock} ${local(updated).zone}` : `${updated.toISOString().slice(11, 19)} UTC`;
  freshness.textContent = trouble ? `${trouble} since ${at}` : paused ? `Paused at ${at} while text is selected` : `Updated ${at}`;
  freshness.className = trouble || paused ? "lost" : "";
  if (trouble === signedOut) {
    freshness.append(". Reload to sign in.");
  }
  for (const time of document.querySelectorAll(".ago time")) {
    time.parentElement.dataset.ago = ago(new Date(time.dateTime));
  }
}

function replace(region, fresh) {
  const purpose = control => control.getAttribute("href") ?? `${control.dataset.action}${control.dataset.target}`;
  const focused = region.contains(document.activeElement) ? purpose(document.activeElement) : null;
  region.replaceWith(fresh);
  [...fresh.querySelectorAll("a, button")].find(control => purpose(control) === focused)?.focus({ preventScroll: true });
}

// Returns why it has failed, or nothing.
async function refresh() {
  // Built from its parts, because fetch refuses an address that holds credentials.
  const response = await fetch(location.origin + location.pathname + location.search, { signal: AbortSignal.timeout(giveUpAfterMs) });
  if (response.status === 401) {
    return signedOut;
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const region of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(region.id);
    if (!fresh) {
      return `Error ${response.status}`;
    }
    replace(region, fresh);
  }
  document.title = page.title;
  updated = new Date();
}

async function update() {
  trouble = await refresh().catch(() => "No answer");
  show();
}

async function keepFresh() {
  // Replacing the content would take away text that is being copied.
  paused = !getSelection().isCollapsed;
  if (paused) {
    show();
  } else if (!document.hidden) {
    await update();
  }
  setTimeout(keepFresh, refreshEveryMs);
}

zoneButton.hidden = localZone === "UTC";
zoneButton.title = `Your time zone is ${localZone}`;
zoneButton.addEventListener("click", () => {
  inLocalZone = !inLocalZone;
  withStorage(storage => storage.setItem("sigmawatch-zone", inLocalZone ? "local" : "utc"));
  show();
});
inLocalZone = withStorage(storage => storage.getItem("sigmawatch-zone")) === "local";
show();
setTimeout(keepFresh, refreshEveryMs);
