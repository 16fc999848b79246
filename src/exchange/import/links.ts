import { linkOf } from "../../content/objects.ts";
import { IntList, NONE } from "../bulk/int-list.ts";
import type { Node } from "./key-index.ts";
import type { KnownObjects } from "./known-objects.ts";

/** In place of a target: the link is empty. */
export const NO_TARGET = -2;

/** The links that a file sets, for the checks that no single batch can make. */
export class Links {
  readonly #names: string[] = [];
  /** These three are by link. */
  readonly #sources = new IntList();
  readonly #properties = new IntList();
  readonly #targets = new IntList();

  constructor(private readonly known: KnownObjects) {}

  add(source: Node, property: string, target: Node): void {
    if (!this.#names.includes(property)) this.#names.push(property);
    this.#sources.push(source);
    this.#properties.push(this.#names.indexOf(property));
    this.#targets.push(target);
  }

  /** Makes a quick way to ask what links to an object. */
  reversed(): (target: Node) => Node[] {
    const [latest, previous] = [new IntList(), new IntList()];
    for (let link = 0; link < this.#targets.length; link++) {
      const target = this.#targets.at(link);
      if (target === NO_TARGET) continue;
      previous.set(link, latest.at(target));
      latest.set(target, link);
    }
    return (target) => {
      const sources: Node[] = [];
      for (let link = latest.at(target); link !== NONE; link = previous.at(link)) sources.push(this.#sources.at(link));
      return sources.reverse();
    };
  }

  /** The objects that would stand under themselves, if the file's links were set for those that are `written`. */
  async findCircles(isWritten: (node: Node) => boolean): Promise<{ node: Node; property: string }[]> {
    const { known } = this;
    const { model } = known;
    const found: { node: Node; property: string }[][] = [];
    for (const [position, property] of this.#names.entries()) {
      if (!model.definition.classes.some(({ name }) => model.isHierarchyLink(name, property))) continue;
      const [parents, own] = [new IntList(), new IntList()];
      for (let link = 0; link < this.#sources.length; link++) {
        const source = this.#sources.at(link);
        if (this.#properties.at(link) !== position || !isWritten(source)) continue;
        parents.set(source, this.#targets.at(link));
        own.set(source, link);
      }
      await this.#addStoredParents(parents, property);
      const isAtFault = (node: Node): boolean =>
        own.at(node) !== NONE && model.isHierarchyLink(known.classOf(node), property);
      found.push(
        nodesInCircles(parents)
          .filter(isAtFault)
          .map((node) => ({ node, property })),
      );
    }
    return found.flat();
  }

  /** Follows each line of parents on through the objects whose link the file leaves alone. */
  async #addStoredParents(parents: IntList, property: string): Promise<void> {
    const { known } = this;
    let open: Node[] = [];
    const reach = (node: Node): void => {
      if (node < 0 || parents.at(node) !== NONE) return;
      parents.set(node, NO_TARGET);
      open.push(node);
    };
    for (let node = 0; node < parents.length; node++) reach(parents.at(node));
    while (open.length > 0) {
      const level = open;
      open = [];
      for await (const objects of known.read(level)) {
        await known.lookUp(objects.flatMap((object) => linkOf(object, property) ?? []));
        for (const object of objects) {
          const parent = known.nodeOf(linkOf(object, property) ?? "");
          if (parent !== NONE) parents.set(known.nodeOf(object.id), parent);
          reach(parent);
        }
      }
    }
  }
}

/** Each node is walked over once: a walk that meets its own trail has found a circle. */
function nodesInCircles(parents: IntList): Node[] {
  const walkOver = new IntList();
  const found: Node[] = [];
  for (let start = 0; start < parents.length; start++) {
    let node = start;
    for (; node >= 0 && walkOver.at(node) === NONE; node = parents.at(node)) walkOver.set(node, start);
    if (node < 0 || walkOver.at(node) !== start) continue;
    let member = node;
    do {
      found.push(member);
      member = parents.at(member);
    } while (member !== node);
  }
  return found;
}
