import { type Column, type Columns, isEditable } from "./columns";
import { notify, Signal } from "./dom";
import { BLANK } from "./study";
import type { Cause, View } from "./view";

/** Indices into the rows and columns on show. */
export interface Place {
  row: number;
  column: number;
}

/** The current cell, and the range that reaches from it to `end`. */
export class Selection {
  readonly changed = new Signal<[reveal: Place | null]>();
  active: Place = { row: 0, column: 1 };
  end: Place = this.active;
  private tabStart: number | null = null;

  constructor(private view: View, private columns: Columns) {
    view.changed.on((previous, cause) => this.followRows(previous, cause));
    let [earlier, known] = [columns.visible, columns.all];
    columns.changed.on(() => {
      const name = earlier[this.active.column]?.name ?? "";
      const successor = columns.visible[this.active.column];
      const isRenamed = !columns.named(name) && successor && !known.some((item) => item.name === successor.name);
      const column = isRenamed ? this.active.column : columns.visible.findIndex((item) => item.name === name);
      const place = { row: this.active.row, column: column < 0 ? 2 : column };
      [earlier, known] = [columns.visible, columns.all];
      this.set(place, place, null);
    });
  }

  get id(): number | undefined {
    return this.view.ids[this.active.row];
  }

  get column(): Column {
    return this.columns.visible[this.active.column] as Column;
  }

  get bounds(): { top: number; bottom: number; left: number; right: number } {
    const [a, b] = [this.active, this.end];
    return {
      top: Math.min(a.row, b.row),
      bottom: Math.max(a.row, b.row),
      left: Math.min(a.column, b.column),
      right: Math.max(a.column, b.column),
    };
  }

  get rowIds(): number[] {
    return this.view.ids.slice(this.bounds.top, this.bounds.bottom + 1).filter((id) => id !== BLANK);
  }

  get hasWholeRows(): boolean {
    return this.bounds.left === 0 && this.bounds.right === this.columns.visible.length - 1;
  }

  get isRange(): boolean {
    return this.active.row !== this.end.row || this.active.column !== this.end.column;
  }

  get selectedColumns(): Column[] {
    return this.columns.visible.slice(this.bounds.left, this.bounds.right + 1);
  }

  select(active: Place, end: Place = active, reveal: Place | null = active): void {
    this.tabStart = null;
    this.set(active, end, reveal);
  }

  reveal(): void {
    this.set(this.active, this.end, this.active);
  }

  extendTo(end: Place): void {
    this.select(this.active, end, end);
  }

  moveBy(rows: number, columns: number, extend = false): void {
    const from = extend ? this.end : this.active;
    const place = { row: from.row + rows, column: from.column + columns };
    if (extend) this.extendTo(place);
    else this.select(place);
  }

  /** To the next cell that takes typing, on into the next row. */
  tab(direction: 1 | -1): void {
    const editable = this.columns.visible.flatMap((column, index) => (isEditable(column) ? [index] : []));
    if (direction < 0) editable.reverse();
    const { row, column } = this.active;
    const next = editable.find((index) => (index - column) * direction > 0);
    const place = next === undefined ? { row: row + direction, column: editable[0] ?? 1 } : { row, column: next };
    if (place.row < 0 || place.row >= this.view.ids.length) return;
    this.tabStart = next === undefined ? null : (this.tabStart ?? column);
    this.set(place, place, place);
  }

  /** As in Excel, Enter after a run of Tabs goes back to the column in which the run began. */
  enter(direction: 1 | -1): void {
    this.select({ row: this.active.row + direction, column: this.tabStart ?? this.active.column });
  }

  /** No other row may slide under the cursor, or the next keys would overwrite it. */
  private followRows(previous: number[], cause: Cause): void {
    const { ids } = this.view;
    const blank = ids.indexOf(BLANK);
    const indexOf = ({ row }: Place) => {
      const id = previous[row];
      if (id !== BLANK) return id === undefined ? row : ids.indexOf(id);
      if (cause === "arranging") return row;
      // What is typed on the empty line becomes a row, which has no id from the server yet.
      const shown = new Set(previous);
      const own = ids.findIndex((item) => item < 0 && !shown.has(item));
      return own < 0 ? blank : own;
    };
    const [active, end] = [indexOf(this.active), indexOf(this.end)];
    if (cause === "news" && active < 0 && blank >= 0) {
      notify("The row that you were on has been deleted elsewhere. The cursor is now on the New line.");
      const place = { row: blank, column: this.active.column };
      return this.set(place, place, place);
    }
    const row = active < 0 ? this.active.row : active;
    this.set({ ...this.active, row }, { ...this.end, row: end >= 0 ? end : cause === "news" ? row : this.end.row }, null);
  }

  private set(active: Place, end: Place, reveal: Place | null): void {
    const within = ({ row, column }: Place): Place => ({
      row: Math.max(0, Math.min(row, this.view.ids.length - 1)),
      column: Math.max(0, Math.min(column, this.columns.visible.length - 1)),
    });
    [this.active, this.end] = [within(active), within(end)];
    this.changed.emit(reveal && within(reveal));
  }
}
