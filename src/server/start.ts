import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { pino } from "pino";
import { type Credentials, createFirstUsers } from "../auth/users.ts";
import { codeOf, Problem } from "../base/problem.ts";
import { Feeds } from "../exchange/feeds.ts";
import { LiveValues } from "../exchange/live/live-values.ts";
import { Worker } from "../hub/engine/worker.ts";
import { startStandInErp } from "../maintenance/stand-in-erp.ts";
import { News } from "../sync/news.ts";
import { buildApp } from "./app.ts";
import { EventStreams } from "./event-streams.ts";
import type { Project } from "./project.ts";

const DEFAULT_PORT = 4000;

export interface ListenOptions {
  port?: number | undefined;
  host?: string | undefined;
}

export interface RunningServer {
  url: string;
  standInUrl: string | undefined;
  /** Accounts that this start created. Their passwords are known nowhere else. */
  newUsers: Credentials[];
  /** Finishes the requests and messages under way. The project's database stays open. */
  close(): Promise<void>;
}

export async function startServer(project: Project, options: ListenOptions = {}): Promise<RunningServer> {
  const { config, variables, database } = project;
  const host = options.host ?? config.host ?? "127.0.0.1";
  const port = options.port ?? config.port ?? DEFAULT_PORT;
  const log = pino({ level: variables.LOG_LEVEL ?? "warn" }, process.stderr);

  const closers: (() => Promise<unknown>)[] = [];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };

  try {
    const standIn = config.standInErp
      ? await startStandInErp(project.dataDirectory, port === 0 ? 0 : port + 1)
      : undefined;
    if (standIn) {
      closers.push(standIn.close);
      variables.STAND_IN_ERP_URL = standIn.url;
    }
    await project.checkReady();

    const worker = new Worker(project.hub, (error) =>
      log.error({ err: error }, "The hub could not go on, and tries again."),
    );
    const streams = new EventStreams(new News(database));
    const live = new LiveValues(config.liveSources ?? {}, join(project.dataDirectory, "opc-ua"), (source, error) =>
      log.warn({ err: error, source }, "A live source could not be read."),
    );
    const app = await buildApp({ ...project, worker, streams, live }, log);
    closers.push(
      () => worker.stop(),
      () => live.close(),
      () => app.close(),
      async () => streams.close(),
    );
    await app.listen({ host, port }).catch((cause: unknown) => explainListenFailure(cause, host, port));
    const url = addressOf(host, app.server.address() as AddressInfo);
    variables.WALKDOWN_URL ??= url;
    await worker.start();
    const feeds = new Feeds(project.hub, project.directory, (error, place) =>
      log.error({ err: error, place }, "A message could not be made. It is tried again."),
    );
    closers.push(() => feeds.stop());
    feeds.start();

    // Last, so that a start which fails does not create passwords that nobody gets to see.
    const newUsers = await createFirstUsers(database, config.firstUsers ?? [{ name: "admin", admin: true }]);
    return { url, standInUrl: standIn?.url, newUsers, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function addressOf(host: string, { port }: AddressInfo): string {
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `http://${name.includes(":") ? `[${name}]` : name}:${port}`;
}

function explainListenFailure(cause: unknown, host: string, port: number): never {
  const reason = codeOf(cause) === "EADDRINUSE" ? "another program has that port" : (codeOf(cause) ?? String(cause));
  throw new Problem(
    "unavailable",
    `Cannot listen on ${host}:${port}: ${reason}. Choose another with --port or --host.`,
    { cause },
  );
}
