/** Cells name mitigations and own columns, and the server makes a new one for a name that it does not know. */

import { isSameName } from "./format";
import { EXTRA, type Server } from "./server";
import type { Operation, Typed } from "./types";

interface Logged {
  number: number;
  kind: string;
  before: { name?: string };
  after: { name?: string };
}

/** Puts today's names in work that was typed before a rename. Returns the server's refusal, if there is one. */
export async function followRenames(server: Server, operation: Operation): Promise<Response | null> {
  const rows = [...(operation.update ?? []), ...(operation.create ?? [])].map((row) => row.cells);
  const needs = {
    mitigation: rows.some((cells) => cells["mitigations"]),
    column: rows.some((cells) => Object.keys(cells).some((name) => name.startsWith(EXTRA))),
  };
  if (operation.namesAsOf === undefined) return null;
  const changes: Logged[] = [];
  for (const [kind, isNeeded] of Object.entries(needs)) {
    for (let since = operation.namesAsOf, more = isNeeded; more; ) {
      const response = await server.api(`changes/?kind=${kind}&action=update&since=${since}`);
      if (!response.ok) return response;
      const page: { results: Logged[]; next: string | null } = await response.json();
      changes.push(...page.results);
      [since, more] = [page.results.at(-1)?.number ?? since, page.next !== null];
    }
  }
  for (const { number, kind, before, after } of changes.sort((a, b) => a.number - b.number)) {
    const rename = kind === "column" ? renameColumn : renameMitigation;
    if (before.name && after.name) for (const cells of rows) rename(cells, before.name, after.name);
    operation.namesAsOf = number;
  }
  return null;
}

function renameColumn(cells: Typed, from: string, to: string): void {
  const text = cells[EXTRA + from];
  if (text === undefined) return;
  delete cells[EXTRA + from];
  cells[EXTRA + to] = text;
}

function renameMitigation(cells: Typed, from: string, to: string): void {
  const isOld = (name: string) => isSameName(name, from);
  const lines = cells["mitigations"]?.split("\n").flatMap((line) => {
    const items = isOld(line) ? [line] : line.split(/[;；]/);
    return items.some(isOld) ? items.map((item) => (isOld(item) ? to : item)) : [line];
  });
  if (lines) cells["mitigations"] = lines.join("\n");
}
