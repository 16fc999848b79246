import type { Page, PageRequest } from "../base/collections.ts";
import { toPage } from "../base/collections.ts";
import type { Access } from "../content/access.ts";
import type { Graph } from "../content/graph.ts";
import type { ContentObject } from "../content/objects.ts";
import { visibleObject } from "../content/permissions.ts";
import { shownTo } from "../content/shown.ts";
import type { Session } from "../store/session.ts";
import { ObjectCache } from "./object-cache.ts";

/** Reads content for one user, so that nothing that it gives out is beyond their context or their rights. */
export class Reader {
  constructor(
    readonly session: Session,
    readonly access: Access,
    readonly objects = new ObjectCache(session),
  ) {}

  explore<T>(rule: (shown: Graph) => T): Promise<T> {
    return this.objects.explore(this.access.model, (graph) => rule(shownTo(this.access, graph)));
  }

  /** What is not theirs to see does not exist. */
  require(id: string): Promise<ContentObject> {
    return this.explore((shown) => visibleObject({ shown }, id));
  }

  async show(objects: ContentObject[]): Promise<ContentObject[]> {
    if (this.access.isUnrestricted) return objects;
    await this.adopt(objects);
    return this.explore((shown) => objects.flatMap(({ id }) => shown.get(id) ?? []));
  }

  /** Where their place decides, it also loads what is above them. A rule on them all would start over at each level. */
  async adopt(objects: ContentObject[]): Promise<void> {
    const { model, context, waysDown } = this.access;
    const own = this.objects.adopt(objects);
    if (context?.views || context?.branches) await this.objects.ascend(model, waysDown, own);
  }
}

/** Fills a page from pages of which `keep` drops some, so that neither its length nor its cursor tells of those. */
export async function keptPage<Stored, Kept>(
  { limit, cursor }: PageRequest,
  read: (request: PageRequest) => Promise<Page<Stored>>,
  keep: (items: Stored[]) => Promise<Kept[]>,
  cursorOf: (last: Kept) => string | number,
): Promise<Page<Kept>> {
  const kept: Kept[] = [];
  let next: string | null | undefined = cursor;
  for (let size = limit + 1; next !== null && kept.length <= limit; size = Math.min(size * 4, 5000)) {
    const page: Page<Stored> = await read({ limit: size, cursor: next });
    kept.push(...(await keep(page.items)));
    next = page.next;
  }
  return toPage(kept, limit, cursorOf);
}
