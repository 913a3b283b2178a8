/** The browser asks before a page is left with typed text that is not being sent. */

export function guardTyping(): void {
  let sent: EventTarget | null = null;
  addEventListener("submit", (event) => (sent = event.defaultPrevented ? null : event.target));
  addEventListener("beforeunload", (event) => {
    const fields = document.querySelectorAll<HTMLInputElement | HTMLTextAreaElement>("main :is(input[type=text], textarea)");
    if ([...fields].some((field) => field.form !== sent && field.value !== field.defaultValue)) event.preventDefault();
    sent = null;
  });
}
