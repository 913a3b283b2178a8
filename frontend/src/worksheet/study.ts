import { Signal } from "./dom";
import type { Catalogue, Changes, Choice, Operation, Row, Start, Summary, Typed } from "./types";

/** The empty line under the last row. Typing in it adds a row. */
export const BLANK = 0;

/** The rows as the server last gave them, with the work that waits to be saved laid over them. */
export class Study {
  readonly changed = new Signal<[isNews: boolean]>();
  readonly renamed = new Signal<[Map<number, number>]>();
  readonly catalogueChanged = new Signal();
  readonly saved = new Map<number, Row>();
  summary: Summary;
  catalogue: Catalogue;
  namesAsOf: number; // the change up to which the catalogue is known
  isComplete: boolean;
  order: number[] = [];
  typed = new Map<number, Typed>();
  private savedOrder: number[] | null = null;
  private byValue = new Map<string, Map<unknown, Choice>>();

  constructor(readonly start: Start) {
    this.summary = start.summary;
    this.catalogue = start.catalogue;
    this.namesAsOf = start.change;
    this.isComplete = start.rows.length >= start.summary.rows;
    this.setCatalogue(start.catalogue, start.change);
    this.take({ rows: start.rows, deleted: [], summary: start.summary });
    this.overlay([]);
  }

  setCatalogue(catalogue: Catalogue, change: number): void {
    const hasChanged = JSON.stringify(catalogue) !== JSON.stringify(this.catalogue);
    this.catalogue = catalogue;
    this.namesAsOf = change;
    for (const [field, choices] of Object.entries(catalogue.choices)) {
      this.byValue.set(field, new Map(choices.map((choice) => [choice.value, choice])));
    }
    if (hasChanged) this.catalogueChanged.emit();
  }

  choice(field: string, value: unknown): Choice | undefined {
    return this.byValue.get(field)?.get(value);
  }

  take(changes: Changes): void {
    for (const row of changes.rows) {
      const known = this.saved.get(row.id);
      if (known && known.version > row.version) continue;
      if (known?.position !== row.position) this.savedOrder = null;
      this.saved.set(row.id, row);
    }
    for (const id of changes.deleted) if (this.saved.delete(id)) this.savedOrder = null;
    this.summary = changes.summary;
  }

  /** `isNews` if what has changed was not done on this page. */
  overlay(waiting: Operation[], isNews = false): void {
    this.savedOrder ??= [...this.saved.values()].sort((a, b) => (a.position < b.position ? -1 : 1)).map((row) => row.id);
    let order = this.savedOrder;
    this.typed = new Map();
    const undone = new Set<string>();
    for (const { batch, undo } of waiting.toReversed()) if (undo && !undone.has(batch)) undone.add(undo);
    for (const operation of waiting.filter(({ batch }) => !undone.has(batch))) {
      for (const { id, cells } of [...(operation.create ?? []), ...(operation.update ?? [])]) {
        this.typed.set(id, { ...this.typed.get(id), ...cells });
      }
      const placed = [...(operation.create ?? []).map((row) => row.id), ...(operation.move ?? [])];
      const taken = new Set([...placed, ...(operation.delete ?? [])]);
      if (!taken.size) continue;
      order = order.filter((id) => !taken.has(id));
      const index = order.indexOf(operation.before ?? BLANK);
      order = index < 0 ? order.concat(placed) : order.slice(0, index).concat(placed, order.slice(index));
    }
    this.order = order;
    this.changed.emit(isNews);
  }

  /** The row after this one in the worksheet's own order. */
  following(id: number): number | null {
    return this.order[this.order.indexOf(id) + 1] ?? null;
  }
}
