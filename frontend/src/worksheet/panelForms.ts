import { notify } from "./dom";
import { messages } from "./outbox";
import type { Parts } from "./parts";

/** The panel's buttons and forms: its sections, and commenting, accepting and restoring through the API. */
export class PanelForms {
  private section = "number";
  private row = 0;
  private drafts = new Map<string, string>();

  constructor(private panel: HTMLElement, private parts: Parts) {
    panel.addEventListener("click", ({ target }) => {
      const button = target instanceof Element ? target.closest("button") : null;
      const { shows, api, only } = button?.dataset ?? {};
      if (shows) this.showSection(shows);
      else if (button && api) void this.send(button, only ? { only: [only] } : {});
    });
    panel.addEventListener("input", ({ target }) => {
      if (target instanceof HTMLTextAreaElement) this.drafts.set(`${this.row} ${target.name}`, target.value);
    });
    panel.addEventListener("submit", async (event) => {
      event.preventDefault();
      const [form, row] = [event.target as HTMLFormElement, this.row];
      const name = form.querySelector("textarea")?.name;
      if (!(await this.send(form, Object.fromEntries(new FormData(form))))) return;
      this.drafts.delete(`${row} ${name}`);
      this.fillDrafts();
    });
  }

  /** Someone else's change draws the panel again, which must not cost what is being typed in it. */
  draw(row: number, html: string): void {
    const focused = this.panel.contains(document.activeElement) && row === this.row ? document.activeElement : null;
    const { scrollTop } = this.panel;
    this.row = row;
    this.panel.innerHTML = html;
    this.showSection(this.section);
    this.fillDrafts();
    this.panel.scrollTop = scrollTop;
    if (focused instanceof HTMLTextAreaElement) {
      const again = this.panel.querySelector<HTMLTextAreaElement>(`textarea[name="${focused.name}"]`);
      (again ?? this.panel).focus();
      again?.setSelectionRange(focused.selectionStart, focused.selectionEnd);
    } else if (focused) this.panel.focus({ preventScroll: true });
  }

  private fillDrafts(): void {
    for (const area of this.panel.querySelectorAll("textarea")) area.value = this.drafts.get(`${this.row} ${area.name}`) ?? "";
  }

  private showSection(name: string): void {
    this.section = name;
    for (const part of this.panel.querySelectorAll<HTMLElement>("[data-section]")) part.hidden = part.dataset["section"] !== name;
    for (const button of this.panel.querySelectorAll<HTMLElement>("[data-shows]")) button.ariaPressed = String(button.dataset["shows"] === name);
  }

  private async send(source: HTMLElement, body: unknown): Promise<boolean> {
    if (source.ariaBusy === "true") return false;
    source.ariaBusy = "true";
    const response = await this.parts.server.api(source.dataset["api"] ?? "", body, source.dataset["method"]).catch(() => null);
    source.ariaBusy = "false";
    this.parts.feed.pollNow();
    if (!response?.ok) notify(messages(await response?.json().catch(() => null)).join(" ") || "The server is away. Try again.");
    return Boolean(response?.ok);
  }
}
