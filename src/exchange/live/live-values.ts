import type { LiveReading } from "../../api/field.ts";
import { getOrCreate, groupBy, own } from "../../base/collections.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/say.ts";
import type { ContentObject } from "../../content/objects.ts";
import type { Model } from "../../model/model.ts";
import { type LiveSource, OpcUaConnection } from "./opc-ua.ts";

/** Reads data points when they are asked for, over one connection to each source. Nothing of them is stored. */
export class LiveValues {
  readonly #connections = new Map<string, Promise<OpcUaConnection>>();

  constructor(
    private readonly sources: Record<string, LiveSource>,
    private readonly certificates: string,
    private readonly onFailure: (source: string, error: unknown) => void,
  ) {}

  /** By property name. A source that fails gives bad readings, and takes nothing from the others. */
  async read(model: Model, { class: className, values }: ContentObject): Promise<Record<string, LiveReading>> {
    const live = model.class(className).properties.filter(({ name, type }) => type === "live" && name in values);
    const bySource = [...groupBy(live, ({ source = "" }) => source)].map(async ([source, properties]) => {
      const readings = await this.#read(
        source,
        properties.map(({ name }) => String(values[name])),
      );
      return properties.map(({ name }, index) => [name, readings[index]]);
    });
    return Object.fromEntries((await Promise.all(bySource)).flat());
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#connections.values()].map(async (connection) => (await connection).close()));
  }

  async #read(name: string, nodeIds: string[]): Promise<LiveReading[]> {
    const bad = (reason: string): LiveReading[] =>
      nodeIds.map(() => ({ value: null, quality: "bad", at: new Date().toISOString(), reason }));
    const source = own(this.sources, name);
    if (!source) return bad(say('There is no live source "{0}".', name));
    const connection = getOrCreate(this.#connections, name, () => OpcUaConnection.open(source, this.certificates));
    try {
      return await (await connection).read(nodeIds);
    } catch (error) {
      if (this.#connections.get(name) === connection) {
        this.#connections.delete(name);
        this.onFailure(name, error);
        connection.then((broken) => broken.close()).catch(() => {});
      }
      return bad(error instanceof Problem ? error.message : say("The source {0} does not answer.", name));
    }
  }
}
