/** A part of a page that waits for a job asks again until the server sends it finished. */

const POLL_MS = 700;

export async function awaitPart(part: HTMLElement, isDisturbing: () => boolean): Promise<void> {
  for (let delay = part.childElementCount ? POLL_MS : 0; part.hasAttribute("data-waiting"); delay = POLL_MS) {
    await new Promise((resolve) => setTimeout(resolve, delay));
    const response = await fetch(part.dataset["waiting"] || location.href).catch(() => null);
    const fresh = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html").getElementById(part.id);
    if (!fresh || (fresh.hasAttribute("data-waiting") && part.childElementCount)) continue;
    if (part.hasAttribute("data-reloads")) return isDisturbing() ? undefined : location.reload();
    part.replaceWith(fresh);
    part = fresh;
  }
}
