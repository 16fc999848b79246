import { Table, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { Json } from "../../../base/json.ts";

const MOST_ROWS = 500;

interface Flat {
  /** By path. */
  fields: Map<string, string>;
  tables: Map<string, Json[]>;
}

function flatten(value: Json, path = "", into: Flat = { fields: new Map(), tables: new Map() }): Flat {
  if (Array.isArray(value)) into.tables.set(path, value);
  else if (typeof value !== "object" || value === null) into.fields.set(path || "value", String(value ?? ""));
  else for (const [name, inner] of Object.entries(value)) flatten(inner, path ? `${path}.${name}` : name, into);
  return into;
}

/** The single fields by path, and then a grid for each table in the payload. */
export function PayloadTables({ value }: { value: Json }): ReactNode {
  const { fields, tables } = flatten(value);
  return (
    <>
      {fields.size > 0 && <Grid title="Fields" head={["Path", "Value"]} body={[...fields]} />}
      {[...tables].map(([path, rows]) => {
        const cells = rows.slice(0, MOST_ROWS).map((row) => {
          const flat = flatten(row);
          for (const [name, inner] of flat.tables)
            flat.fields.set(name || "value", JSON.stringify(inner).slice(0, 200));
          return flat.fields;
        });
        const columns = [...new Set(cells.flatMap((row) => [...row.keys()]))];
        const body = cells.map((row, index) => [String(index + 1), ...columns.map((column) => row.get(column) ?? "")]);
        const title = `${path || "Rows"}${rows.length > MOST_ROWS ? ` (the first ${MOST_ROWS} of ${rows.length})` : ""}`;
        return <Grid key={path} title={title} head={["#", ...columns]} body={body} />;
      })}
    </>
  );
}

function Grid({ title, head, body }: { title: string; head: string[]; body: string[][] }): ReactNode {
  return (
    <>
      <Text size="sm" fw={600} px={12} pt={10}>
        {title}
      </Text>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <section aria-label={title} tabIndex={0} style={{ overflowX: "auto", whiteSpace: "nowrap" }}>
        <Table fz="xs" horizontalSpacing={12} data={{ head, body }} />
      </section>
    </>
  );
}
