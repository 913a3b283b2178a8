import { type Column, type Columns, isEditable } from "./columns";
import { Signal } from "./dom";
import { BLANK } from "./study";
import type { View } from "./view";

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
    view.changed.on((previous) => {
      // It stays on its rows, but not on the empty line: what is typed there becomes the row at that place.
      const followed = ({ row, column }: Place) => {
        const id = previous[row];
        const index = id ? view.ids.indexOf(id) : -1;
        return { row: index < 0 ? row : index, column };
      };
      this.set(followed(this.active), followed(this.end), null);
    });
    let earlier = columns.visible;
    columns.changed.on(() => {
      const column = columns.visible.findIndex((item) => item.name === earlier[this.active.column]?.name);
      const place = { row: this.active.row, column: column < 0 ? 2 : column };
      earlier = columns.visible;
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

  private set(active: Place, end: Place, reveal: Place | null): void {
    const within = ({ row, column }: Place): Place => ({
      row: Math.max(0, Math.min(row, this.view.ids.length - 1)),
      column: Math.max(0, Math.min(column, this.columns.visible.length - 1)),
    });
    [this.active, this.end] = [within(active), within(end)];
    this.changed.emit(reveal && within(reveal));
  }
}
