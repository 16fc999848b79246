import { v7 as newId } from "uuid";
import type { Principal } from "../base/principal.ts";
import { codeOf, messageOf, Problem } from "../base/problem.ts";
import { applyEdit, checkEdits, completeEdit, type Edit, effectOf, typedEdit, withEdits } from "../content/edits.ts";
import type { Graph } from "../content/graph.ts";
import { type ContentObject, existingObject, type PlantObject, toPlantObject } from "../content/objects.ts";
import { isPackageFinished } from "../content/work.ts";
import { CHECKED_OUT_BY } from "../model/classifications.ts";
import type { Value } from "../model/definition.ts";
import type { Model } from "../model/model.ts";
import type { ContentWriter } from "../repository/writer.ts";

/** A hook holds up every other writer. */
const TIME_LIMIT_MS = 5000;

/** The plant with the user's change in it. What a hook writes here is stored with that change, or not at all. */
export interface HookContent {
  get(id: string): Promise<PlantObject | undefined>;
  /** The objects that link to this one, such as a package's tasks. */
  referrers(id: string): Promise<PlantObject[]>;
  create(className: string, values: Record<string, Value | null>): Promise<string>;
  update(id: string, values: Record<string, Value | null>): Promise<void>;
}

export interface HookContext {
  /** With the change. For a deletion, as it was. */
  object: PlantObject;
  /** Undefined for a new object. */
  previous: PlantObject | undefined;
  /** The names of the properties and traits that change. */
  changed: string[];
  user: Principal;
  content: HookContent;
  /**
   * The user's access token, by the name of an `externalAuth` configuration that holds for this class and operation.
   * Undefined if none does, or if the user is not connected.
   */
  userToken(name: string): string | undefined;
  /** Refuses the change. It stays on the user's device, with this reason. */
  refuse(reason: string): never;
}

export type Hook = (context: HookContext) => void | Promise<void>;

export const HOOK_NAMES = ["onSave", "onFinish", "onDelete", "onCheckOut", "onRelease"] as const;

export type Hooks = Partial<Record<(typeof HOOK_NAMES)[number], Hook>>;

/** Runs the hooks on a user's checked edits, and gives those that they add. Throws a refusal. Writes nothing. */
export async function runHooks(writer: ContentWriter, hooks: Hooks, user: Principal, edits: Edit[]): Promise<Edit[]> {
  if (!HOOK_NAMES.some((name) => hooks[name])) return [];
  const draft = new Draft(writer, edits);
  for (const edit of edits) {
    const before = writer.objects.get(edit.id)?.object;
    const after = applyEdit(before, edit);
    const changed = Object.keys({ ...effectOf(before, edit), ...edit.traits });
    const due = edit.isDeletion ? (["onDelete"] as const) : hooksFor(writer.model, before, after, changed);
    for (const name of due) {
      const hook = hooks[name];
      if (!hook) continue;
      const context = {
        object: toPlantObject(after),
        previous: before && toPlantObject(before),
        changed,
        user,
        content: draft,
        userToken: () => undefined,
        refuse,
      };
      await draft.lend(name, async () => hook(context));
    }
  }
  return draft.added;
}

function hooksFor(
  model: Model,
  before: ContentObject | undefined,
  after: ContentObject,
  changed: string[],
): (keyof Hooks)[] {
  if (before && model.has(after.class, "exclusive") && changed.includes(CHECKED_OUT_BY)) {
    return [CHECKED_OUT_BY in after.values ? "onCheckOut" : "onRelease"];
  }
  if (before && changed.length === 0) return [];
  return isPackageFinished(model, after) && !(before && isPackageFinished(model, before))
    ? ["onSave", "onFinish"]
    : ["onSave"];
}

function refuse(reason: string): never {
  throw new Problem("refused_by_hook", reason);
}

class Draft implements HookContent {
  readonly added: Edit[] = [];
  #isOver = false;
  /** A failure of the database, which is no verdict on the change even if the hook swallows it. */
  #defect: unknown;

  constructor(
    private readonly writer: ContentWriter,
    private readonly edits: Edit[],
  ) {}

  /** A hook that fails refuses the change too. Anything else would block the device's outbox until the code is mended. */
  async lend(name: string, work: () => Promise<void>): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`It took longer than ${TIME_LIMIT_MS / 1000} s.`)), TIME_LIMIT_MS);
    });
    const failure = await Promise.race([work(), timeUp]).then(
      () => undefined,
      (cause: unknown) => ({ cause }),
    );
    clearTimeout(timer);
    this.#isOver = failure !== undefined;
    if (this.#defect) throw this.#defect;
    if (!failure) return;
    const { cause } = failure;
    if (cause instanceof Problem && cause.code === "refused_by_hook") throw cause;
    throw new Problem("refused_by_hook", `The server's hook ${name} failed: ${messageOf(cause)}`, { cause });
  }

  readonly get: HookContent["get"] = (id) =>
    this.#explore((graph) => [graph.get(id) ?? []].flat().map(toPlantObject)[0]);

  readonly referrers: HookContent["referrers"] = (id) =>
    this.#explore((graph) => graph.referrers(id).map(toPlantObject));

  readonly create: HookContent["create"] = async (className, values) => {
    const id = newId();
    await this.#add(({ model }) => typedEdit(model, id, model.class(className).name, values));
    return id;
  };

  readonly update: HookContent["update"] = (id, values) =>
    this.#add(({ model, get }) => typedEdit(model, id, existingObject(get, id).class, values));

  async #add(editIn: (graph: Graph) => Edit): Promise<void> {
    const edit = await this.#explore((graph) => {
      const given = editIn(graph);
      const complete = completeEdit(graph.model, graph.get(given.id), given);
      checkEdits(graph.model, graph.get, [complete]);
      return complete;
    });
    this.added.push(edit);
  }

  async #explore<T>(rule: (graph: Graph) => T): Promise<T> {
    if (this.#isOver) throw new Error("This hook has ended. Await every call before returning.");
    const { objects, model } = this.writer;
    return objects
      .explore(model, (graph) => rule(withEdits(graph, [...this.edits, ...this.added])))
      .catch((error: unknown) => {
        if (codeOf(error) !== undefined && !(error instanceof Problem)) this.#defect = error;
        throw error;
      });
  }
}
