// Every page works without this. It spares people waits, lost places and silent failures.

// A file that is too large is refused before the wait to send it.
document.addEventListener("change", ({ target }) => {
  const most = Number(target.dataset?.mostBytes);
  if (!most) return;
  const tooLarge = [...target.files].some((file) => file.size > most);
  target.setCustomValidity(tooLarge ? "This file is over the size limit. Split or compress it." : "");
  target.reportValidity();
});

// The second click of a double click would throw away the answer to the first.
document.addEventListener("click", (event) => {
  if (event.detail > 1 && event.target.closest("button")?.type === "submit") event.preventDefault();
});

// On a phone the sections fold away behind one button.
const menu = document.querySelector(".menu-button");
menu?.addEventListener("click", () => { menu.ariaExpanded = String(menu.ariaExpanded !== "true"); });

// A refused form says so in the tab's title, and the keyboard starts at the reason.
const refusal = document.querySelector("main .error[role=alert], main [aria-invalid=true]");
if (refusal) {
  document.title = `Error: ${document.title}`;
  if (!refusal.matches("input, select, textarea")) refusal.tabIndex = -1;
  refusal.focus();
  // A form is sent to its page's own address, and the browser then jumps to any anchor in that.
  if (location.hash) addEventListener("load", () => requestAnimationFrame(() => refusal.focus()));
}

// A request in the background has no page of its own on which to fail.
function tell(text) {
  const notice = document.getElementById("connection");
  if (notice.textContent !== text) notice.textContent = text;
}
document.addEventListener("htmx:sendError", () =>
  tell("Planwatch cannot be reached, so this page may be out of date. Check your connection. What you typed is still here."));
document.addEventListener("htmx:responseError", ({ detail }) =>
  tell(`This page could not be brought up to date (error ${detail.xhr.status}). What you typed is still here. If this goes on, copy it and reload the page.`));
document.addEventListener("htmx:beforeOnLoad", ({ detail }) => { if (detail.xhr.status < 400) tell(""); });

// A page that waits for a job is redrawn once, when the job ends, and never over someone's typing.
let typed = false;
document.addEventListener("input", () => { typed = true; });
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const waiting = detail.requestConfig.elt;
  if (!detail.shouldSwap || !waiting.hasAttribute("data-updating")) return;
  const fresh = new DOMParser().parseFromString(detail.serverResponse, "text/html");
  const finished = !fresh.querySelector("[data-updating]");
  detail.shouldSwap = finished && !typed;
  if (finished && typed) {
    const done = Object.assign(document.createElement("p"), { className: "alert", role: "status" });
    waiting.replaceWith(done);
    done.textContent = "That has finished. Reload the page to see the result, once you have sent what you are typing.";
  }
});

// A swap that removes the focused element would send the keyboard back to the top.
let focused;
document.addEventListener("htmx:beforeSwap", () => { focused = document.activeElement; });
document.addEventListener("htmx:afterSwap", () => {
  if (!focused || focused.isConnected) return;
  const main = document.querySelector("main");
  const twin = [...main.querySelectorAll(focused.localName)].find((each) => each.isEqualNode(focused));
  (twin ?? main).focus({ preventScroll: true });
  focused = null;
});
