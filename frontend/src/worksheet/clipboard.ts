/** Blocks of cells, in the forms in which spreadsheets put them on the clipboard. */

import { cellText } from "./cells";
import { element } from "./dom";
import type { Parts } from "./parts";

const WHOLE_ROWS = "application/x-hazop-rows";
const QUOTED = /"([^"]*(?:""[^"]*)*)"(?=\t|\n|$)/y;
const PLAIN = /[^\t\n]*/y;

/** Excel quotes only a cell with a line break or tab, so other quotation marks are the cell's own. */
export function parseBlock(clipboard: string): string[][] {
  const text = clipboard.replace(/\r\n?/g, "\n").replace(/\n$/, "").replaceAll("\0", "");
  const block: string[][] = [[]];
  for (let at = 0; at <= text.length; ) {
    QUOTED.lastIndex = PLAIN.lastIndex = at;
    const inner = QUOTED.exec(text)?.[1];
    const isQuoted = inner !== undefined && /[\n\t"]/.test(inner);
    const cell = isQuoted ? inner.replaceAll('""', '"') : (PLAIN.exec(text)?.[0] ?? "");
    at = isQuoted ? QUOTED.lastIndex : at + cell.length;
    block.at(-1)?.push(cell);
    if (text[at++] === "\n") block.push([]);
  }
  return block;
}

function asText(block: string[][]): string {
  const quoted = (cell: string) => (/^"|[\n\t]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return block.map((line) => `${line.map(quoted).join("\t")}\r\n`).join("");
}

/** Excel prefers this form, in which text is marked as text, so that “=1+1” or “3/4” stays as it is. */
function asHtml(block: string[][], isNumber: boolean[]): string {
  const cell = (text: string, index: number) => {
    const escaped = element("div", {}, text).innerHTML.replaceAll("\n", '<br style="mso-data-placement:same-cell">');
    const isText = !isNumber[index] || Number.isNaN(Number(text));
    return `<td${isText ? ` style='mso-number-format:"\\@"' sdnum="1033;0;@"` : ""}>${escaped}</td>`;
  };
  return `<meta charset="utf-8"><table>${block.map((line) => `<tr>${line.map(cell).join("")}</tr>`).join("")}</table>`;
}

export function bindClipboard({ study, selection, editor, commands }: Parts): void {
  const copy = (event: ClipboardEvent) => {
    if (editor.isEditing) return;
    event.preventDefault();
    const columns = selection.selectedColumns;
    const block = selection.rowIds.map((id) => columns.map((column) => cellText(study, id, column)));
    event.clipboardData?.setData("text/plain", asText(block));
    event.clipboardData?.setData("text/html", asHtml(block, columns.map(({ kind }) => kind === "number" || kind === "result")));
    if (selection.hasWholeRows) event.clipboardData?.setData(WHOLE_ROWS, JSON.stringify(selection.rowIds.map((id) => commands.wholeRow(id))));
    if (event.type === "cut") commands.clear();
  };
  editor.input.addEventListener("copy", copy);
  editor.input.addEventListener("cut", copy);
  editor.input.addEventListener("paste", (event) => {
    if (editor.isEditing) return;
    event.preventDefault();
    const text = event.clipboardData?.getData("text/plain");
    const rows = event.clipboardData?.getData(WHOLE_ROWS);
    if (rows) commands.pasteRows(JSON.parse(rows));
    else if (text) commands.paste(parseBlock(text));
  });
}
