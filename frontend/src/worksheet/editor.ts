import { cellText, cellView } from "./cells";
import { type Column, isEditable } from "./columns";
import type { Commands } from "./commands";
import { byId, notify } from "./dom";
import type { Grid } from "./grid";
import type { Selection } from "./selection";
import { BLANK, type Study } from "./study";
import { holdsList, Suggestions } from "./suggestions";

interface Editing {
  id: number;
  column: Column;
  version: number | undefined; // of the row when typing began
  namesAsOf: number;
  original: string;
  arrowsMoveCaret: boolean; // after F2; after plain typing they leave the cell, as in Excel
}

/** One text area that always has the focus and lies over the current cell, so no key and no IME composition is lost. */
export class Editor {
  readonly input = byId<HTMLTextAreaElement>("editor");
  private editing: Editing | null = null;
  private suggestions: Suggestions;

  constructor(private study: Study, private selection: Selection, private grid: Grid, private commands: Commands) {
    this.suggestions = new Suggestions(study, this.input, () => this.pick());
    this.input.addEventListener("compositionstart", () => this.begin(false));
    this.input.addEventListener("compositionend", () => this.editing || (this.input.value = ""));
    this.input.addEventListener("input", () => {
      if (this.begin(false)) this.suggest(false);
      else this.input.value = "";
    });
    // A dialog that closes gives back the focus, but after a click in it not the caret, without which keys type nothing.
    this.input.addEventListener("focus", () => this.input.setSelectionRange(this.input.selectionStart, this.input.selectionEnd));
    // A switch to another window leaves the edit open.
    this.input.addEventListener("blur", () => document.hasFocus() && this.commit());
    addEventListener("pagehide", () => this.commit());
    grid.painted.on(() => this.place());
    study.renamed.on((ids) => this.editing && (this.editing.id = ids.get(this.editing.id) ?? this.editing.id));
  }

  get isEditing(): boolean {
    return this.editing !== null;
  }

  focus(): void {
    this.input.focus({ preventScroll: true });
  }

  /** Edit the text that the cell has. */
  open(withList: boolean): void {
    const editing = this.editing ? null : this.begin(true);
    if (!editing) return;
    const { original, column } = editing;
    this.input.value = original + (withList && original && holdsList(column) ? "\n" : "");
    if (withList) this.suggest(true);
    this.place();
  }

  commit(fillsRange = false): void {
    const { editing } = this;
    if (!editing) return;
    this.accept();
    const text = holdsList(editing.column) ? this.input.value.split("\n").filter((line) => line.trim()).join("\n") : this.input.value;
    this.close();
    if (fillsRange) this.commands.fill(text, editing.namesAsOf);
    else if (text !== editing.original) this.commands.setCell(editing.id, editing.column, text, editing.version, editing.namesAsOf);
  }

  /** Returns whether the key was used up. */
  onKey(event: KeyboardEvent): boolean {
    const { editing, suggestions } = this;
    if (!editing) return false;
    const { key, shiftKey, altKey } = event;
    if (key === "Escape") {
      if (suggestions.isOpen) suggestions.close();
      else this.close();
    } else if (key === "F2") {
      editing.arrowsMoveCaret = !editing.arrowsMoveCaret;
    } else if ((key === "Enter" && (altKey || shiftKey)) || (key === ";" && holdsList(editing.column))) {
      this.accept();
      this.insert("\n");
    } else if (key === "Enter" && (event.ctrlKey || event.metaKey) && this.selection.isRange) {
      this.commit(true);
    } else if (key === "ArrowDown" && altKey) {
      this.suggest(true);
    } else if ((key === "ArrowDown" || key === "ArrowUp") && suggestions.isOpen) {
      suggestions.step(key === "ArrowDown" ? 1 : -1);
    } else if (key === "Enter" || key === "Tab" || (key.startsWith("Arrow") && !editing.arrowsMoveCaret && !shiftKey)) {
      this.commit();
      return false; // the key also moves
    } else return false;
    return true;
  }

  private begin(arrowsMoveCaret: boolean): Editing | null {
    if (this.editing) return this.editing;
    const { id, column } = this.selection;
    if (id === undefined || !this.commands.mayEdit()) return null;
    if (!isEditable(column)) {
      notify(column.kind === "ref" ? "A ref is given once and cannot be typed." : `${column.label} is calculated, and cannot be typed.`);
      return null;
    }
    const version = this.study.saved.get(id)?.version;
    this.editing = { id, column, version, namesAsOf: this.study.namesAsOf, original: cellText(this.study, id, column), arrowsMoveCaret };
    this.input.maxLength = this.study.start.longestText;
    this.input.classList.add("editing");
    this.suggestions.prepare(column);
    this.selection.reveal();
    return this.editing;
  }

  private close(): void {
    this.editing = null;
    this.input.value = "";
    this.input.classList.remove("editing");
    this.suggestions.close();
    this.place();
  }

  /** The line in which the caret stands. */
  private line(): [start: number, end: number] {
    const { value, selectionStart } = this.input;
    const end = value.indexOf("\n", selectionStart);
    return [value.slice(0, selectionStart).lastIndexOf("\n") + 1, end < 0 ? value.length : end];
  }

  private suggest(all: boolean): void {
    const { value } = this.input;
    const [start, end] = this.line();
    const others = (value.slice(0, start) + value.slice(end)).split("\n");
    const isUntouched = all && value === this.editing?.original;
    this.suggestions.show(isUntouched ? "" : value.slice(start, end), others, all);
    this.place();
  }

  private accept(): void {
    const name = this.suggestions.highlighted;
    if (name !== undefined) this.input.setRangeText(name, ...this.line(), "end");
    this.suggestions.close();
  }

  private pick(): void {
    this.accept();
    if (this.editing && holdsList(this.editing.column)) this.insert("\n");
    else this.commit();
  }

  private insert(text: string): void {
    this.input.setRangeText(text, this.input.selectionStart, this.input.selectionEnd, "end");
    this.suggest(false);
  }

  private place(): void {
    const { id, column, active } = this.selection;
    const { input } = this;
    if (id !== undefined) {
      const row = id === BLANK ? "new row" : `row ${this.study.saved.get(id)?.ref ?? "not yet saved"}`;
      const content = this.editing ? "" : `: ${cellText(this.study, id, column).slice(0, 300) || "blank"}`;
      input.ariaLabel = `${column.label}, ${row}${content} ${cellView(this.study, id, column).reason}`.trim();
    } else input.ariaLabel = "The worksheet has no rows to show";
    const cell = this.grid.cellAt(active)?.getBoundingClientRect();
    if (!cell) return;
    const area = this.grid.container.getBoundingClientRect();
    const width = Math.max(cell.width, this.editing && column.kind !== "number" ? 220 : 0);
    Object.assign(input.style, { width: `${width}px`, height: `${cell.height}px` });
    const height = this.editing ? Math.min(Math.max(cell.height, input.scrollHeight + 4), area.height / 2) : cell.height;
    Object.assign(input.style, {
      height: `${height}px`,
      left: `${Math.max(0, Math.min(cell.left - area.left, area.width - width))}px`,
      top: `${Math.max(0, Math.min(cell.top - area.top, area.height - height))}px`,
    });
    this.suggestions.place(input.getBoundingClientRect());
  }
}
