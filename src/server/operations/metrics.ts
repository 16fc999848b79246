import type { FastifyReply, FastifyRequest } from "fastify";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import type { PullPage, PushReply } from "../../device/protocol.ts";
import type { MessageRow } from "../../hub/messages.ts";
import type { EventStreams } from "../event-streams.ts";
import { VERSION } from "../installation.ts";
import type { Project } from "../project.ts";
import { interfaceLabel, readPlantGauges } from "./plant-gauges.ts";

const SECONDS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];

/** What this server has counted since it started. No label holds anything that a caller can choose. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #requests = this.#counter("http_requests_total", "Answered requests.", ["method", "route", "status"]);
  readonly #mutations = this.#counter("sync_mutations_total", "Devices' entries, by their verdict.", ["outcome"]);
  readonly #objects = this.#counter("sync_objects_total", "Objects sent to devices.");
  readonly #downloads = this.#counter("sync_full_downloads_total", "Pulls that made a device start from nothing.");
  readonly #runs = this.#counter("hub_runs_total", "Runs of messages, by how they ended.", ["interface", "status"]);
  readonly #faults = this.#counter("background_errors_total", "Failures outside any request.", ["part"]);
  readonly #durations = new Histogram({
    name: "walkdown_http_request_duration_seconds",
    help: "From a request's head to the end of its answer.",
    labelNames: ["method", "route"],
    buckets: SECONDS,
    registers: [this.#registry],
  });

  constructor(
    private readonly project: Project,
    streams: EventStreams,
  ) {
    collectDefaultMetrics({ register: this.#registry });
    this.#gauge("info", "Always 1.", ["version", "database"], (gauge) =>
      gauge.set({ version: VERSION, database: project.database.dialect }, 1),
    );
    this.#gauge("devices_connected", "Open event streams on this server.", [], (gauge) => gauge.set(streams.size));
    this.#gauge("database_connections", "PostgreSQL's pool, and who waits for it.", ["state"], (gauge) => {
      for (const [state, value] of Object.entries(project.database.poolUsage ?? {})) gauge.set({ state }, value);
    });
    // A series that first appears with its first failure shows no increase.
    for (const outcome of ["applied", "refused"]) this.#mutations.inc({ outcome }, 0);
    for (const name of project.hub.definition.interfaces.keys())
      for (const status of ["SUCC", "ERROR"]) this.#runs.inc({ interface: name, status }, 0);
  }

  countRequest({ routeOptions }: FastifyRequest, { statusCode, elapsedTime }: FastifyReply): void {
    const { method = "other", path: route = "other" } = routeOptions.config?.route ?? {};
    this.#requests.inc({ method, route, status: statusCode });
    this.#durations.observe({ method, route }, elapsedTime / 1000);
  }

  countPull({ objects, reset }: PullPage): void {
    this.#objects.inc(objects.length);
    if (reset) this.#downloads.inc();
  }

  countPush({ results }: PushReply): void {
    const refused = results.filter(({ refusal }) => refusal).length;
    this.#mutations.inc({ outcome: "refused" }, refused);
    this.#mutations.inc({ outcome: "applied" }, results.length - refused);
  }

  countRun(message: MessageRow): void {
    this.#runs.inc({ interface: interfaceLabel(this.project.hub, message.interface), status: message.status });
  }

  /** Gives the function that counts a failure of this part. */
  faultsOf(part: string): () => void {
    this.#faults.inc({ part }, 0);
    return () => this.#faults.inc({ part });
  }

  /** With the figures of the whole plant, which are read now. */
  async expose(): Promise<{ type: string; text: string }> {
    const all = Registry.merge([this.#registry, await readPlantGauges(this.project)]);
    return { type: all.contentType, text: await all.metrics() };
  }

  #counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `walkdown_${name}`, help, labelNames, registers: [this.#registry] });
  }

  #gauge(name: string, help: string, labelNames: string[], read: (gauge: Gauge) => void): void {
    const gauge: Gauge = new Gauge({
      name: `walkdown_${name}`,
      help,
      labelNames,
      registers: [this.#registry],
      collect: () => read(gauge),
    });
  }
}
