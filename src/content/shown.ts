import { getOrCreate } from "../base/collections.ts";
import { leastOf, type Right } from "../model/publishing.ts";
import type { Access } from "./access.ts";
import type { Graph } from "./graph.ts";
import { withOwners } from "./neighbours.ts";
import type { ContentObject, ObjectRights } from "./objects.ts";
import { withRelations } from "./reach.ts";

/**
 * The graph as a user may see it: without the objects and values that are not theirs, and with a note on each object
 * of what they may not write. Whatever leaves the server comes through here.
 */
export function shownTo(access: Access, graph: Graph): Graph {
  if (access.isUnrestricted) return graph;
  const isPlaced = access.reachIn(graph).placed();
  const present = presenter(access, graph);
  const isReadable = withRelations(graph, (object) => rightOn(access, graph, object) !== "none" && isPlaced(object));
  const shown = new Map<string, ContentObject | false>();
  const show = (object: ContentObject): ContentObject | false =>
    getOrCreate(
      shown,
      object.id,
      () => access.rights.ruledOn(object) !== "none" && isReadable(object) && present(object),
    );

  return {
    model: graph.model,
    get(id) {
      const object = graph.get(id);
      return (object && show(object)) || undefined;
    },
    referrers: (id, kind) => graph.referrers(id, kind).flatMap((object) => show(object) || []),
  };
}

function rightOn(access: Access, graph: Graph, object: ContentObject): Right {
  return leastOf(access.rights.ruledOn(object), ownersLimit(access, graph, object));
}

/** Rights do not pass down the tree, but they do to an object's parts. Only an inner package outlives a hidden owner. */
function ownersLimit(access: Access, graph: Graph, object: ContentObject): Right {
  let limit: Right = "write";
  const line = withOwners(graph, object);
  for (let owner = line.pop(), part = line.pop(); owner && part; owner = part, part = line.pop()) {
    const right: Right = leastOf(access.rights.ruledOn(owner), limit);
    limit = right === "none" && graph.model.class(part.class).work?.role === "package" ? "write" : right;
  }
  return limit;
}

/** Takes the withheld values out of objects that the user may read, and notes their rights on them. */
export function presenter(access: Access, graph: Graph): (object: ContentObject) => ContentObject {
  const byKind = new Map<string, Presentation>();
  return (object) => {
    const limit = ownersLimit(access, graph, object);
    const { hidden, hasTraits, rights } = getOrCreate(byKind, `${access.rights.kindOf(object)} ${limit}`, () =>
      presentationOf(access, object, limit),
    );
    const values =
      hidden.length === 0
        ? object.values
        : Object.fromEntries(Object.entries(object.values).filter(([name]) => !hidden.includes(name)));
    const { id, change, traits, deliveries } = object;
    return { id, class: object.class, values, change, traits: hasTraits ? traits : undefined, deliveries, rights };
  };
}

interface Presentation {
  hidden: string[];
  hasTraits: boolean;
  rights: ObjectRights | undefined;
}

function presentationOf({ rights, model }: Access, object: ContentObject, limit: Right): Presentation {
  const scope = rights.scopeOf(object.class);
  const ruled = rights.ruledOn(object);
  const isReadOnly = leastOf(ruled, limit) === "read" || scope?.write === false;
  const [hidden, except, withheld]: [string[], string[], string[]] = [[], [], []];
  for (const property of model.class(object.class).properties) {
    const right = leastOf(rights.onProperty(object, property, ruled), limit);
    if (right === "none") hidden.push(property.name);
    if (property.part) continue;
    if (right === "none") withheld.push(property.name);
    else if ((right === "write") === isReadOnly) except.push(property.name);
  }
  const noted: ObjectRights = {
    ...(isReadOnly && { readOnly: true }),
    ...(except.length > 0 && { except }),
    ...(withheld.length > 0 && { withheld }),
  };
  return { hidden, hasTraits: scope?.traits !== "none", rights: Object.keys(noted).length > 0 ? noted : undefined };
}
