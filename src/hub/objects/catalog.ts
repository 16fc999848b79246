import { z } from "zod";
import { own } from "../../base/collections.ts";
import type { Json } from "../../base/json.ts";
import { attempt, Problem } from "../../base/problem.ts";
import { explainIssues } from "../../base/schema-issues.ts";
import { unknownName } from "../../base/suggest.ts";
import type { PayloadPath } from "../payload/path.ts";
import type { SchemaCheck } from "../payload/schema.ts";
import type { Step } from "../steps/step.ts";

export interface ObjectType {
  type: string;
  version: number;
  description: string | undefined;
  schema: Record<string, unknown> | undefined;
  checkSchema: SchemaCheck | undefined;
  idPath: PayloadPath | undefined;
  attributes: Record<string, string>;
  isIdoc: boolean;
  /** The steps of its workflows. Undefined when it cannot be received. */
  inbound: Step[] | undefined;
  outbound: Step[];
}

const key = z
  .union([z.string().max(200), z.number()])
  .transform(String)
  .nullish();

/** What wraps a business object or its status, under UBC's field names. */
export const envelopeSchema = z.object({
  type: z.string().optional(),
  type_version: z.coerce.number().int().nullish(),
  attributes: z.record(z.string(), z.string()).optional().describe("Names the type by its attributes instead."),
  organization_id: key,
  company_code: key,
  id: key,
  object_connection_id: key,
  payload: z.unknown().optional(),
});

export type Envelope = z.infer<typeof envelopeSchema>;

export function readEnvelope<T>(schema: z.ZodType<T>, content: Json): T {
  const result = schema.safeParse(content, { reportInput: true });
  if (result.success) return result.data;
  throw new Problem(
    "invalid_payload",
    explainIssues(schema, result.error.issues)
      .map(({ message }) => message)
      .join(" "),
  );
}

/** The declared business object types. Older versions stay usable, but only the newest is chosen unasked. */
export class Catalog {
  /** Each type's versions, newest first. */
  readonly #versions = new Map<string, ObjectType[]>();

  readonly hasIdocs: boolean;

  constructor(types: ObjectType[]) {
    this.hasIdocs = types.some(({ isIdoc }) => isIdoc);
    for (const each of types.toSorted((a, b) => b.version - a.version)) {
      this.#versions.set(each.type, [...(this.#versions.get(each.type) ?? []), each]);
    }
  }

  find(type: string, version?: number | null): ObjectType {
    const versions = this.#versions.get(type);
    if (!versions) throw new Problem("not_found", unknownName("business object", type, this.#versions.keys()));
    const found = versions.find((each) => each.version === (version ?? each.version));
    if (found) return found;
    throw new Problem(
      "not_found",
      `${type} has no version ${version}. It has: ${versions.map((each) => each.version).join(", ")}.`,
    );
  }

  determine({ type, type_version, attributes = {} }: Envelope): ObjectType {
    if (type !== undefined) return this.find(type, type_version);
    const wanted = Object.entries(attributes);
    if (wanted.length === 0) throw new Problem("invalid_payload", '"type" is missing.');
    const [first, second] = [...this.#versions.keys()]
      .map((name) => this.find(name))
      .filter((each) => wanted.every(([name, value]) => own(each.attributes, name) === value));
    if (first && !second) return first;
    const outcome = first && second ? `Both ${first.type} and ${second.type} have` : "No business object has";
    throw new Problem("invalid_payload", `${outcome} the attributes ${JSON.stringify(attributes)}.`);
  }

  /** The type, version and id of the object in an envelope. Throws if any of them is unsound, or the payload. */
  identify(content: Json): { envelope: Envelope; objectType: ObjectType; id: string } {
    const envelope = readEnvelope(envelopeSchema, content);
    const objectType = this.determine(envelope);
    const { type, version, idPath, checkSchema } = objectType;
    if (envelope.payload === undefined) throw new Problem("invalid_payload", '"payload" is missing.');
    const payload = envelope.payload as Json;
    const faults = checkSchema?.(payload) ?? [];
    if (faults.length > 0) throw new Problem("invalid_payload", `${type} version ${version}: ${faults.join(" ")}`);
    const id = envelope.id || idPath?.readText(payload);
    if (!id)
      throw new Problem(
        "invalid_payload",
        `"id" is missing${idPath ? `, and the payload has none at ${idPath.text}` : ""}.`,
      );
    return { envelope, objectType, id };
  }
}

/** A check that throws, as one that lists its fault. */
export function faultsOf(check: () => unknown): string[] {
  const result = attempt(check);
  return result instanceof Problem ? [result.message] : [];
}
