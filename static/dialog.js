// Shows a confirmation over its form. Without this script, the confirmation is a page of its own.
let asPage = false;
let asking = false;

async function dialogAt(address, options) {
  asking = true;
  try {
    const response = await fetch(address, options);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return page.querySelector("dialog.modal");
  } catch {
    return null;
  } finally {
    asking = false;
  }
}

function show(dialog, form, button) {
  dialog.removeAttribute("open");
  document.body.append(dialog);
  for (const input of dialog.querySelectorAll("[data-files] input")) {
    input.files = form.querySelector(`[name="${CSS.escape(input.name)}"]`).files;
    input.parentElement.hidden = true;
  }
  const cancel = Object.assign(document.createElement("button"), { type: "button", className: "link", textContent: "Cancel" });
  cancel.addEventListener("click", () => dialog.close());
  dialog.querySelector("[data-close]").replaceWith(cancel);
  // A link within the dialog scrolls it, and leaves the page's address and history alone.
  for (const link of dialog.querySelectorAll('a[href^="#"]')) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      dialog.querySelector(link.hash).scrollIntoView();
    });
  }
  dialog.addEventListener("close", () => { dialog.remove(); button.focus(); });
  dialog.showModal();
}

document.addEventListener("submit", async (event) => {
  const { target: form, submitter: button } = event;
  if (asPage || button?.getAttribute("aria-haspopup") !== "dialog") return;
  event.preventDefault();
  if (asking) return;
  const address = button.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  const dialog = await dialogAt(address, { method: "POST", body: new FormData(form, button) });
  if (dialog) return show(dialog, form, button);
  // The form was refused. Asking changes nothing, so ask again as a page, which gives the reasons.
  asPage = true;
  form.requestSubmit(button);
  asPage = false;
});

// A step that asks for nothing but a confirmation can be a link to its dialog.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[aria-haspopup=dialog]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (asking) return;
  const dialog = await dialogAt(link.href);
  if (dialog) show(dialog, null, link);
  else location.assign(link.href);
});

// The Back button must not bring back a question that has been answered.
addEventListener("pagehide", () => document.querySelector("dialog.modal:modal")?.close());
