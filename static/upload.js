// List the chosen files in the order in which the server will process them, which is by name.
// It matches `name_order` in portal/formats/documents.py.
const input = document.querySelector("input[type=file][multiple]");
const order = document.getElementById("upload-order");
const key = (name) => name.toLowerCase().replace(/[0-9]+/g, (digits) => digits.padStart(20, "0"));

input.addEventListener("change", () => {
  const names = [...input.files].map((file) => file.name);
  names.sort((one, other) => Number(key(one) > key(other)) - Number(key(one) < key(other)));
  const items = names.map((name) => Object.assign(document.createElement("li"), { textContent: name }));
  order.querySelector("ol").replaceChildren(...items);
  order.hidden = names.length < 2;
});

// The limits hold for the whole request. This runs after planwatch.js has checked each file.
window.addEventListener("change", ({ target }) => {
  if (target !== input || input.validity.customError) return;
  const total = [...input.files].reduce((sum, file) => sum + file.size, 0);
  if (total > Number(input.dataset.mostBytes)) {
    input.setCustomValidity("Together these files are over the size limit. Send fewer at a time.");
  } else if (input.files.length > Number(input.dataset.mostFiles)) {
    input.setCustomValidity(`Send at most ${input.dataset.mostFiles} files at a time.`);
  }
  input.reportValidity();
});
