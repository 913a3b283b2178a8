import { Signal } from "./dom";
import { type Absence, pause, ReadError, type Server } from "./server";
import type { Study } from "./study";
import type { BatchResult, Colleague, News, Row } from "./types";

const POLL_MS = 800;
const BUSY_POLL_MS = 1400; // after news, which costs the server far more than none, and comes to all of a team at once
const SILENCE_MS = 10_000;
const PAGE_ROWS = 2500;

/** Keeps the study as the server has it: loads its rows, and follows changes that are made elsewhere. */
export class Feed {
  readonly heardOfOthers = new Signal<[Colleague[]]>();
  readonly absenceChanged = new Signal();
  absence: Absence | null = null; // why no news arrives
  currentRow: number | undefined;
  private seen: number;
  private wake = () => {};
  private ownBatches = 0;
  private needsLoading: boolean;

  constructor(private study: Study, private server: Server) {
    this.seen = study.start.change;
    this.needsLoading = !study.isComplete;
  }

  /** `isIdle` is false while own work is on its way, whose answer must not be overtaken. */
  async follow(isIdle: () => boolean, show: () => void): Promise<never> {
    for (;;) {
      let rest = POLL_MS;
      try {
        if (this.needsLoading) {
          await this.load();
          show();
        }
        if (!document.hidden && isIdle()) {
          const ownBatches = this.ownBatches;
          const silence = setTimeout(() => this.setAbsence("away"), SILENCE_MS);
          const news = await this.fetchNews().finally(() => clearTimeout(silence));
          this.setAbsence(null);
          if (news.summary && isIdle() && ownBatches === this.ownBatches) {
            this.takeNews(news);
            rest = BUSY_POLL_MS;
            show();
          }
        }
        if (!this.needsLoading) await Promise.race([pause(rest), new Promise<void>((resolve) => (this.wake = resolve))]);
      } catch (error) {
        this.setAbsence(error instanceof ReadError ? error.absence : "away");
        await pause(POLL_MS);
      }
    }
  }

  pollNow(): void {
    this.wake();
  }

  /** What an own batch may need, such as the name of a mitigation that it added. Fetched before any is shown. */
  async newsFor(result: BatchResult): Promise<News | null> {
    return result.rows_only ? null : this.fetchNews().catch(() => null);
  }

  takeOwn(result: BatchResult, news: News | null): void {
    this.ownBatches += 1;
    const [first, last] = result.change_numbers;
    if (result.rows_only && first === this.seen + 1 && last) this.seen = last;
    this.study.take(result);
    if (news?.catalogue) this.study.setCatalogue(news.catalogue, news.change);
  }

  private setAbsence(absence: Absence | null): void {
    if (absence === this.absence) return;
    this.absence = absence;
    this.absenceChanged.emit();
  }

  private async fetchNews(): Promise<News> {
    const news: News = await (await this.server.page(`news/?since=${this.seen}&row=${this.currentRow ?? ""}`)).json();
    this.heardOfOthers.emit(news.others);
    return news;
  }

  private takeNews(news: News): void {
    if (!news.summary) return;
    this.seen = news.change;
    if (news.catalogue) this.study.setCatalogue(news.catalogue, news.change);
    this.study.take(news);
    // Rows that were added or deleted between two pages of a load would otherwise go unnoticed.
    this.needsLoading = news.reload || this.study.saved.size !== news.summary.rows;
  }

  private async load(): Promise<void> {
    const rows: Row[] = [];
    const before = new Map(this.study.saved);
    for (let more = true; more; ) {
      const response = await this.server.api(`deviations/?limit=${PAGE_ROWS}&offset=${rows.length}`);
      if (!response.ok) throw new ReadError(response);
      const page: { results: Row[]; next: string | null } = await response.json();
      rows.push(...page.results);
      more = page.next !== null;
    }
    // What own work changed during the load is newer than the load.
    const isUntouched = (id: number) => this.study.saved.get(id) === before.get(id);
    const loaded = new Set(rows.map((row) => row.id));
    const deleted = [...before.keys()].filter((id) => !loaded.has(id) && isUntouched(id));
    this.study.take({ rows: rows.filter((row) => isUntouched(row.id)), deleted, summary: this.study.summary });
    this.needsLoading = false;
    this.study.isComplete = true;
  }
}
