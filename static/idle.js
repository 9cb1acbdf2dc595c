// The server ends an idle session by itself. This counts typing and reading as activity, warns
// before the end, and then takes the records off the screen.
(() => {
  const dialog = document.getElementById("idle");
  const WARNING = 120, REPORT_EVERY = 30;
  let timer, reported = Date.now(), uploading = false, ended = false, stayed = 0;
  // A form that was refused comes back with what was typed in it.
  let unsent = Boolean(document.querySelector("main .error[role=alert]"));

  function show(part) {
    for (const each of dialog.children) each.hidden = each.dataset.while !== part;
    ended = part === "ended";
    document.body.classList.toggle("signed-out", ended);
    if (!part) dialog.close();
    else if (!dialog.open) dialog.showModal();
  }

  // The server is asked, not a clock here, because another tab may have kept the session alive.
  async function check(active) {
    let wait = REPORT_EVERY;
    try {
      const response = await fetch(dialog.dataset.url + (active || uploading ? "?active" : ""));
      const { seconds_left: left, person } = await response.json();
      if (String(person) !== dialog.dataset.person) {
        if (!unsent) return location.replace(location.pathname + location.search);
        show("ended");
      } else if (left > WARNING) {
        show(null);
        wait = left - WARNING;
      } else {
        // Someone who has just answered cannot put off the end of a whole day's session.
        show(Date.now() - stayed < WARNING * 1000 ? null : "warning");
        wait = Math.min(left, REPORT_EVERY);
      }
    } catch {
      // The server cannot be reached. It is asked again shortly.
    }
    clearTimeout(timer);
    timer = setTimeout(check, (wait + 1) * 1000);
  }

  for (const kind of ["keydown", "pointerdown", "wheel"]) {
    addEventListener(kind, () => {
      if (dialog.open || Date.now() - reported < REPORT_EVERY * 1000) return;
      reported = Date.now();
      check(true);
    }, { passive: true });
  }
  addEventListener("input", ({ target }) => { unsent ||= target.form?.getAttribute("method") === "post"; });
  // A large file can take longer to send than a session may be idle.
  addEventListener("submit", ({ target }) => {
    uploading = [...target.querySelectorAll("[type=file]")].some((input) => input.files.length);
  });
  document.addEventListener("visibilitychange", () => { if (!document.hidden) check(); });

  function stay() {
    if (ended) return;
    stayed = Date.now();
    show(null);
    check(true);
  }
  dialog.querySelector("button").addEventListener("click", stay);
  dialog.addEventListener("cancel", (event) => { event.preventDefault(); stay(); });
  timer = setTimeout(check, REPORT_EVERY * 1000);
})();
