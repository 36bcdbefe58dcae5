const dialog = document.getElementById("action");
const form = dialog.querySelector("form");
const problem = dialog.querySelector("[role=alert]");
const [confirmButton, cancelButton] = dialog.querySelectorAll("button");
let request;

function ask(button) {
  const target = new URLSearchParams(button.dataset.target);
  request = { action: button.dataset.action, monitor: target.get("monitor"), series: target.get("series"), exact: true };
  form.reset();
  document.getElementById("action-title").textContent = `${button.textContent} ${request.series}`;
  document.getElementById("action-effect").textContent = button.title;
  document.getElementById("action-length").hidden = form.elements.for.disabled = request.action !== "mute";
  confirmButton.textContent = button.textContent;
  problem.hidden = true;
  dialog.showModal();
}

// Returns why it has failed, or nothing.
async function send() {
  const response = await fetch(new URL("api/v1/actions", location.origin + location.pathname), {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ ...request, ...Object.fromEntries(new FormData(form)) }),
  });
  return response.ok ? null : (await response.json()).error ?? `The answer was ${response.status}.`;
}

form.addEventListener("submit", async event => {
  event.preventDefault();
  confirmButton.disabled = true;
  const failure = await send().catch(() => "There was no answer, so the action may or may not have been taken.");
  confirmButton.disabled = false;
  problem.textContent = failure;
  problem.hidden = !failure;
  if (!failure) {
    dialog.close();
    await update();
  } else if (!dialog.open) {
    dialog.showModal();
  }
});
cancelButton.addEventListener("click", () => dialog.close());

// Another site could frame the page and lure a click onto a button.
if (self === top) {
  document.addEventListener("click", event => event.target.matches("[data-action]") && ask(event.target));
} else {
  document.body.classList.add("framed");
}
