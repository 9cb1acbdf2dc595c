// Every page works without this. It only spares a person the wait to hear that a file is too large.
document.addEventListener("change", ({ target }) => {
  const most = Number(target.dataset?.mostBytes);
  if (!most) return;
  const tooLarge = [...target.files].some((file) => file.size > most);
  target.setCustomValidity(tooLarge ? "This file is over the size limit. Split or compress it." : "");
  target.reportValidity();
});
