import type { Columns } from "./columns";
import type { Commands } from "./commands";
import type { Editor } from "./editor";
import type { Feed } from "./feed";
import type { Grid } from "./grid";
import type { Outbox } from "./outbox";
import type { Selection } from "./selection";
import type { Server } from "./server";
import type { Study } from "./study";
import type { UndoHistory } from "./undo";
import type { View } from "./view";

/** The worksheet's parts, for the modules that tie keys, menus and side panes to them. */
export interface Parts {
  canEdit: boolean;
  server: Server;
  study: Study;
  feed: Feed;
  outbox: Outbox;
  columns: Columns;
  view: View;
  selection: Selection;
  history: UndoHistory;
  commands: Commands;
  grid: Grid;
  editor: Editor;
}
