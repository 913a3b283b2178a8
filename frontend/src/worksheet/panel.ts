import { byId, element } from "./dom";
import { PanelForms } from "./panelForms";
import type { Parts } from "./parts";
import type { Catalogue, Row } from "./types";

const DELAY_MS = 60; // a held arrow key asks only for the row on which it stops

/** The current row's derivation, follow-up and history, which the server writes. */
export function bindPanel(parts: Parts): void {
  const { study, selection, server } = parts;
  const panel = byId("panel");
  const forms = new PanelForms(panel, parts);
  let shown: { row: Row | undefined; catalogue: Catalogue } | null = null;
  let timer = 0;
  const say = (text: string) => panel.replaceChildren(element("p", { className: "muted" }, text));

  const update = () => {
    const id = selection.id ?? 0;
    const wanted = { row: study.saved.get(id), catalogue: study.catalogue };
    panel.classList.toggle("stale", study.typed.has(id));
    if (panel.hidden || (shown && shown.row === wanted.row && shown.catalogue === wanted.catalogue)) return;
    shown = wanted;
    clearTimeout(timer);
    panel.ariaBusy = String(Boolean(wanted.row));
    if (!wanted.row) return say("Select a saved row to see how its number is calculated, and where it stands on the matrix.");
    timer = setTimeout(async () => {
      const html = await server.page(`rows/${id}/panel/`).then((response) => response.text()).catch(() => null);
      if (shown !== wanted) return;
      panel.ariaBusy = "false";
      if (html !== null) forms.draw(id, html);
      else {
        say("The explanation cannot be fetched just now.");
        shown = null;
      }
    }, DELAY_MS);
  };
  selection.changed.on(update);
  update();
}
