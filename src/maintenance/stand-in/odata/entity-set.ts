import type { DocumentKind } from "../journal.ts";
import type { Posting } from "../posting.ts";
import type { StandInSystem } from "../system.ts";
import type { PropertyType, Row, Scalar } from "./values.ts";

export interface EntitySet {
  name: string;
  key: string[];
  properties: Record<string, PropertyType>;
  rows(system: StandInSystem): Row[];
  /** Rows of another set that begin with this one's key, under `to_` and that set's name. */
  children?: EntitySet;
  create?(posting: Posting, path: string, given: Row): Row;
  /** A set that can be updated has ETags. */
  update?(posting: Posting, row: Row, changes: Row): void;
}

type Columns<Source> = Record<string, [PropertyType, (source: Source) => Scalar]>;
type Posted<Payload> = Payload & { document: string };

function project<Source>(columns: Columns<Source>, source: Source): Row {
  return Object.fromEntries(Object.entries(columns).map(([name, [, read]]) => [name, read(source)]));
}

/** The first `keyLength` columns are the key. */
export function entitySet<Source>(
  name: string,
  sources: (system: StandInSystem) => Source[],
  columns: Columns<Source>,
  keyLength = 1,
): EntitySet {
  return {
    name,
    key: Object.keys(columns).slice(0, keyLength),
    properties: Object.fromEntries(Object.entries(columns).map(([property, [type]]) => [property, type])),
    rows: (system) => sources(system).map((source) => project(columns, source)),
  };
}

export function documentSet<Payload>(
  name: string,
  kind: DocumentKind,
  columns: Columns<Posted<Payload>>,
  read: (given: Row) => Payload,
  post: (posting: Posting, path: string, payload: Payload) => string,
): EntitySet {
  const posted = (system: StandInSystem): Posted<Payload>[] =>
    system.documentsOf(kind).map(({ document, payload }) => ({ ...(payload as Payload), document }));
  return {
    ...entitySet(name, posted, columns, kind === "confirmation" ? 2 : 1),
    create(posting, path, given) {
      const payload = read(given);
      return project(columns, { ...payload, document: post(posting, path, payload) });
    },
  };
}
