import type { RowChange, SheetOutcome } from "../../../api/studio.ts";
import { queryOf } from "../../../device/http.ts";
import { api } from "../../ui/api.ts";
import { DECIMAL_MARK } from "../../ui/format.ts";

export function sheetPath(className: string, more: object = {}): string {
  return `/api/studio/sheet?${queryOf({ class: className, decimal: DECIMAL_MARK, limit: 5000, ...more })}`;
}

export function saveRows(className: string, rows: RowChange[]): Promise<SheetOutcome> {
  return api("POST", "/api/studio/sheet", {
    class: className,
    rows: rows.map(({ id, isNew, cells }) => ({ id, isNew, cells })),
    decimal: DECIMAL_MARK,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  });
}
