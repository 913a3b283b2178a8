/** Small helps for the pages that are plain forms. */

document.addEventListener("change", (event) => {
  const input = event.target;
  if (!(input instanceof HTMLInputElement || input instanceof HTMLSelectElement) || !input.form) return;
  if (input.hasAttribute("data-submit-on-change")) input.form.requestSubmit();
  else if (input.form.hasAttribute("data-refresh-on-change")) void refresh(input.form);
});

let latest = 0;

/** Shows what the server makes of the form as it stands, without losing the reader's place. */
async function refresh(form: HTMLFormElement): Promise<void> {
  const turn = ++latest;
  form.setAttribute("aria-busy", "true");
  const response = await fetch(location.href, { method: "POST", body: new FormData(form) }).catch(() => null);
  const page = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html");
  const [old, fresh] = [document.querySelector("main"), page.querySelector("main")];
  if (turn !== latest) return;
  if (!old || !fresh) return form.submit();
  const focused = document.activeElement;
  const top = focused?.getBoundingClientRect().top ?? 0;
  old.replaceWith(fresh);
  const again = focused?.id ? document.getElementById(focused.id) : null;
  if (again instanceof HTMLInputElement && focused instanceof HTMLInputElement && again.type === "text") {
    again.value = focused.value;
  }
  again?.focus({ preventScroll: true });
  if (again) scrollBy(0, again.getBoundingClientRect().top - top);
}

// After a form comes back to an anchor, typing can go on there.
if (location.hash) document.getElementById(location.hash.slice(1))?.focus();

export {};
