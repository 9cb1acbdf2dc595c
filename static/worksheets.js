// A worksheet takes long to fill in, so leaving it with unsaved work asks first.
const answers = document.getElementById("answers");
let unsaved = Boolean(answers.querySelector("[role=alert]"));
answers.addEventListener("input", () => { unsaved = true; });
answers.addEventListener("submit", () => { unsaved = false; });
addEventListener("beforeunload", (event) => { if (unsaved) event.preventDefault(); });
