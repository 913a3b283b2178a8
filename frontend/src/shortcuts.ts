/** Single keys for a page whose controls name theirs in `data-key`. They are off while text is typed. */

import { guardTyping } from "./typing";

export function bindShortcuts(): void {
  guardTyping();
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || event.repeat) return;
    if (event.target instanceof HTMLInputElement) return event.key === "Escape" ? event.target.blur() : undefined;
    // On a keyboard with no Latin letters, a key goes by its place.
    const key = /^[ -~]+$/.test(event.key) ? event.key : event.code.replace(/^(Key|Digit)/, "");
    const control = document.querySelector<HTMLElement>(`[data-key="${CSS.escape(key.toLowerCase())}"]`);
    if (!control) return;
    event.preventDefault();
    if (control instanceof HTMLInputElement) control.focus();
    else control.click();
  });
}
