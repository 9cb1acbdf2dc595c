// Shows a confirmation over its form. Without this script, the confirmation is a page of its own.
let asPage = false;
let asking = false;

async function dialogFor(form, button) {
  const address = button.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
  try {
    const response = await fetch(address, { method: "POST", body: new FormData(form, button) });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return page.querySelector("dialog.modal");
  } catch {
    return null;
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
  dialog.addEventListener("close", () => { dialog.remove(); button.focus(); });
  dialog.showModal();
}

document.addEventListener("submit", async (event) => {
  const { target: form, submitter: button } = event;
  if (asPage || button?.getAttribute("aria-haspopup") !== "dialog") return;
  event.preventDefault();
  if (asking) return;
  asking = true;
  const dialog = await dialogFor(form, button);
  asking = false;
  if (dialog) return show(dialog, form, button);
  // The form was refused. Asking changes nothing, so ask again as a page, which gives the reasons.
  asPage = true;
  form.requestSubmit(button);
  asPage = false;
});

// The Back button must not bring back a question that has been answered.
addEventListener("pagehide", () => document.querySelector("dialog.modal:modal")?.close());
