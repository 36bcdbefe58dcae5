const dialog = document.getElementById("action");
const form = dialog.querySelector("form");
const problem = dialog.querySelector("[role=alert]");
const [confirmButton, cancelButton] = dialog.querySelectorAll("button");
const lateAnswer = document.getElementById("late-answer");
let request;

// An action that has been sent cannot be called back, so the dialog then offers only to close.
function showSent(isSent) {
  confirmButton.disabled = isSent;
  cancelButton.textContent = isSent ? "Close" : "Cancel";
  document.getElementById("action-sent").hidden = !isSent;
}

function ask(button) {
  const target = new URLSearchParams(button.dataset.target);
  request = { action: button.dataset.action, ...Object.fromEntries(target), ...(target.has("series") && { exact: true }) };
  form.reset();
  document.getElementById("action-title").textContent = `${button.textContent} ${request.series ?? "series of this upset"}`;
  document.getElementById("action-effect").textContent = button.title;
  document.getElementById("action-length").hidden = form.elements.for.disabled = request.action !== "mute";
  confirmButton.textContent = button.textContent;
  problem.hidden = lateAnswer.hidden = true;
  showSent(false);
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
  const [sent, title] = [request, document.getElementById("action-title").textContent];
  showSent(true);
  const failure = await send().catch(() => "There was no answer, so the action may or may not have been taken.");
  if (sent !== request || !dialog.open) {
    // Its own dialog has been closed, and one that is open now asks for something else.
    lateAnswer.textContent = `${title}: ${failure ?? "done."}`;
    lateAnswer.className = failure ? "trouble" : "hint";
    lateAnswer.hidden = false;
  } else if (failure) {
    showSent(false);
    problem.textContent = failure;
    problem.hidden = false;
  } else {
    dialog.close();
  }
  await update();
});
cancelButton.addEventListener("click", () => dialog.close());

// Another site could frame the page and lure a click onto a button.
if (self === top) {
  document.addEventListener("click", event => event.target.matches("[data-action]") && ask(event.target));
} else {
  document.body.classList.add("framed");
}
