import { getOrCreate } from "../base/collections.ts";
import type { Principal } from "../base/principal.ts";
import { attempt, Problem } from "../base/problem.ts";
import { say } from "../base/say.ts";
import { Access, type ContextChoice } from "../content/access.ts";
import { applyEdit, type Edit } from "../content/edits.ts";
import { type MutationContext, planMutations, type RawMutation } from "../content/mutations.ts";
import { publishedDefinition } from "../content/published-model.ts";
import { shownTo } from "../content/shown.ts";
import { writtenBy } from "../content/terms.ts";
import type { NumberedMutation } from "../device/protocol.ts";
import { Model } from "../model/model.ts";
import { Reader } from "../repository/reader.ts";
import type { ContentWriter } from "../repository/writer.ts";
import { noteFileClaims } from "./file-claims.ts";
import { OlderReleases } from "./older-releases.ts";
import { checkProvenance, checkUndo } from "./provenance.ts";

interface Standing {
  access: Access;
  restriction: MutationContext["restriction"];
}

/** Decides on one user's entries by the rights that they have on arrival. */
export class Judge {
  readonly #releases: OlderReleases;
  readonly #usual: Access;
  readonly #standings = new Map<string, Standing>();

  /** Throws for a user who has no context at all. */
  constructor(
    private readonly writer: ContentWriter,
    private readonly principal: Principal,
  ) {
    this.#releases = new OlderReleases(writer);
    this.#usual = new Access(writer.model, principal);
  }

  /** Loads in a few queries what the entries on these objects would ask for one by one, while all other writers wait. */
  async prepare(ids: string[]): Promise<void> {
    const { tx, objects } = this.writer;
    const found = await objects.evaluate((lookup) => ids.flatMap((id) => lookup(id) ?? []));
    await new Reader(tx, this.#usual, objects).adopt(found);
  }

  /** The entry's edits, or else its refusal is thrown. `seen` is in the numbers of this epoch. */
  async plan(entry: NumberedMutation, device: string, seen: number): Promise<Edit[]> {
    const { access, restriction } = this.#standingIn(entry.choice);
    const { model, mutations } = await this.#releases.translate(entry);
    const edits = await this.writer.objects.explore(model, (graph) =>
      planMutations(mutations, { graph, user: this.principal.name, at: entry.at, restriction }),
    );
    for (const mutation of mutations) {
      if (mutation.name === "createObject") checkNewObject(access, mutation, edits);
      if (mutation.name === "pasteBranch") await checkProvenance(this.writer, access, mutation);
      if (mutation.name === "undoPaste") await checkUndo(this.writer, device, edits);
    }
    for (const { id, isDeletion } of edits) if (isDeletion) this.#checkAllSeen(id, device, seen);
    await noteFileClaims(this.writer, access, edits, mutations);
    return edits;
  }

  /** The context that an entry was made in, if the user still has it. */
  #standingIn(choice: ContextChoice = {}): Standing {
    return getOrCreate(this.#standings, JSON.stringify(choice), () => {
      const chosen = attempt(() => new Access(this.writer.model, this.principal, choice));
      const access = chosen instanceof Problem ? this.#usual : chosen;
      if (access.isUnrestricted) return { access, restriction: undefined };
      return {
        access,
        restriction: { published: new Model(publishedDefinition(access)), show: (graph) => shownTo(access, graph) },
      };
    });
  }

  /** A conflict could not hold what a deletion takes away, so the deletion gives way. */
  #checkAllSeen(id: string, device: string, seen: number): void {
    const stamps = Object.values(this.writer.objects.get(id)?.stamps ?? {});
    if (stamps.some((stamp) => stamp.change > seen && stamp.device !== undefined && stamp.device !== device)) {
      throw new Problem("wrong_status", say("Someone else has changed it since. Look at it, and delete it again."));
    }
  }
}

/** Rules with conditions can be asked only here, since a device gets no rule. */
function checkNewObject({ model, rights }: Access, mutation: RawMutation, edits: Edit[]): void {
  const edit = edits.find(({ id }) => id === mutation.object);
  if (!edit) return;
  const object = applyEdit(undefined, edit);
  if (rights.ruledOn(object) !== "write")
    throw new Problem("forbidden", say("You may not create this object with these values."));
  for (const name of Object.keys(writtenBy(mutation, undefined)?.values ?? {})) {
    const property = model.property(edit.class, name);
    const isAllowed =
      (rights.ruledOnProperty(object, property) ?? "write") === "write" &&
      rights.scopedOn(edit.class, property) !== "none";
    if (!isAllowed) throw new Problem("forbidden", say("You may not change {0}.", name));
  }
}
