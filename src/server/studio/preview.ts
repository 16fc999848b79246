import type { GroupPreview, PreviewClass, PreviewLevel } from "../../api/studio.ts";
import { groupBy } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { count } from "../../base/words.ts";
import { Access, contextsOf } from "../../content/access.ts";
import { Display } from "../../content/display.ts";
import { ObjectGraph } from "../../content/graph.ts";
import { Hierarchy } from "../../content/hierarchy.ts";
import type { ContentObject } from "../../content/objects.ts";
import { publishedDefinition } from "../../content/published-model.ts";
import { shownTo } from "../../content/shown.ts";
import { compileModel } from "../../model/compile.ts";
import type { ClassDefinition, PropertyDefinition, ViewDefinition } from "../../model/definition.ts";
import { Model } from "../../model/model.ts";
import { eachObject } from "../../repository/object-rows.ts";
import type { Session } from "../../store/session.ts";
import { MODEL_FILE } from "../project.ts";

/** The rules run over the plant in memory, as they do on a device. */
const MOST_OBJECTS = 250_000;
const MOST_PER_LEVEL = 25;
const MOST_NODES = 1000;

export interface PreviewRequest {
  text: string;
  groups: string[];
  user?: string | undefined;
  context?: string | undefined;
}

/** What a member of these groups would get of the stored objects under a draft. Its migrations are not applied. */
export async function previewDraft(session: Session, request: PreviewRequest): Promise<GroupPreview> {
  const { text, groups, user = `A member of ${groups.join(", ")}`, context } = request;
  const model = new Model(compileModel(MODEL_FILE, text));
  const principal = { id: "preview", name: user, groups, admin: false };
  const access = new Access(model, principal, { context });
  const published = publishedDefinition(access);

  const all = await loadPlant(session, model);
  const shown = shownTo(access, all);
  const visible = all.all().flatMap(({ id }) => shown.get(id) ?? []);
  const isHeld = access.reachIn(all).held({ branches: [], levels: [] });
  const [storedBy, visibleBy] = [groupBy(all.all(), (each) => each.class), groupBy(visible, (each) => each.class)];
  const theirs = new ObjectGraph(model, visible);

  return {
    context: access.context?.name ?? "",
    contexts: contextsOf(model, principal).map(({ name }) => name),
    profiles: (published.profiles ?? []).map(({ name }) => name),
    queries: [...(access.context?.queries ?? []), ...(published.queries ?? [])].map(({ label }) => label),
    classes: published.classes
      .filter(({ abstract }) => !abstract)
      .map((each) => ({
        name: each.name,
        label: each.label,
        stored: storedBy.get(each.name)?.length ?? 0,
        visible: visibleBy.get(each.name)?.length ?? 0,
        held: visibleBy.get(each.name)?.filter(({ id }) => isHeld(all.get(id) as ContentObject)).length ?? 0,
        ...propertiesOf(access, each),
      })),
    views: access.views.map((view) => ({ label: view.label, level: outline(theirs, view) })),
  };
}

async function loadPlant(session: Session, model: Model): Promise<ObjectGraph> {
  const graph = new ObjectGraph(model);
  const classes = model.definition.classes.map(({ name }) => name);
  for await (const object of eachObject(session, classes)) {
    graph.put(object);
    if (graph.size > MOST_OBJECTS)
      throw new Problem("too_large", `The preview takes a plant of up to ${count(MOST_OBJECTS, "object")}.`);
  }
  return graph;
}

function propertiesOf(
  { model, rights }: Access,
  { name, properties }: ClassDefinition,
): Pick<PreviewClass, "editable" | "readOnly" | "withheld"> {
  const isEditable = (property: PropertyDefinition): boolean =>
    !property.readOnly &&
    property.owner !== "source" &&
    rights.scopedOn(name, property) === "write" &&
    rights.possibleOn(name, property).includes("write");
  const labels = (test: (property: PropertyDefinition) => boolean): string[] =>
    model.class(name).properties.flatMap((property) => (!property.part && test(property) ? property.label : []));
  return {
    editable: labels((each) => properties.includes(each) && isEditable(each)),
    readOnly: labels((each) => properties.includes(each) && !isEditable(each)),
    withheld: labels((each) => !properties.includes(each)),
  };
}

/** Level by level, so that what is left out of a large plant is its depth. */
function outline(graph: ObjectGraph, view: ViewDefinition): PreviewLevel {
  const [hierarchy, display] = [new Hierarchy(graph, view), new Display(graph.model, graph.get)];
  const top: PreviewLevel = { nodes: [], total: 0 };
  const queue: [PreviewLevel, ContentObject | undefined][] = [[top, undefined]];
  for (const [level, parent] of queue) {
    const objects = parent ? hierarchy.children(parent) : hierarchy.roots();
    level.total = objects.length;
    for (const object of objects.slice(0, queue.length < MOST_NODES ? MOST_PER_LEVEL : 0)) {
      const node = { id: object.id, title: display.title(object), level: { nodes: [], total: 0 } };
      level.nodes.push(node);
      queue.push([node.level, object]);
    }
  }
  return top;
}
