import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Passwords } from "../auth/passwords.ts";
import { type Credentials, createFirstUsers } from "../auth/users.ts";
import { codeOf, Problem } from "../base/problem.ts";
import { Feeds } from "../exchange/feeds.ts";
import { LiveValues } from "../exchange/live/live-values.ts";
import { Worker } from "../hub/engine/worker.ts";
import { startPolls } from "../hub/sap/odata/start.ts";
import { startRfcServers } from "../hub/sap/rfc-inbound/start.ts";
import { buildApp } from "./app.ts";
import { Channels } from "./channels/channels.ts";
import { EventStreams } from "./event-streams.ts";
import { closeHttp } from "./operations/close-http.ts";
import { startHousekeeping } from "./operations/housekeeping.ts";
import { openLog } from "./operations/log.ts";
import { Metrics } from "./operations/metrics.ts";
import { Readiness } from "./operations/readiness.ts";
import { faultReporters, reportRun } from "./operations/reports.ts";
import type { Project } from "./project.ts";
import { startStandIns } from "./stand-ins.ts";
import { renewTls } from "./tls.ts";

const DEFAULT_PORT = 4000;
/** For the requests under way when the server stops. */
const GRACE_MS = 30_000;

export interface ListenOptions {
  port?: number | undefined;
  host?: string | undefined;
}

interface CloseOptions {
  /** For so long it goes on serving while `/readyz` fails, so that a load balancer can take it out first. */
  drainMs?: number | undefined;
  graceMs?: number | undefined;
}

export interface RunningServer {
  url: string;
  standInUrl: string | undefined;
  /** Accounts that this start created. Their passwords are known nowhere else. */
  newUsers: Credentials[];
  /** Resolves when a newer Walkdown has migrated the database. The server must then be closed. */
  outdated: Promise<Problem>;
  /** Finishes the requests and messages under way. The project's database stays open. */
  close(options?: CloseOptions): Promise<void>;
}

type Closer = (options: CloseOptions) => Promise<unknown>;

export async function startServer(project: Project, options: ListenOptions = {}): Promise<RunningServer> {
  const { config, variables, database, hub } = project;
  const host = options.host ?? config.host ?? "127.0.0.1";
  const port = options.port ?? config.port ?? DEFAULT_PORT;
  const log = openLog(variables);
  const readiness = new Readiness(database, log);
  const streams = new EventStreams(database);
  const metrics = new Metrics(project, streams);
  const faults = faultReporters(log, metrics);
  hub.onRunEnded = (message) => reportRun(log, metrics, message);

  const closers: Closer[] = [];
  const close = async (closing: CloseOptions = {}): Promise<void> => {
    readiness.stop();
    if (closing.drainMs) await sleep(closing.drainMs);
    // What comes after one that fails must still stop, or its timers and ports would keep the process alive.
    for (const closer of closers.splice(0).reverse()) await closer(closing).catch(faults.shutdown);
  };

  try {
    const standIns = await startStandIns(project, port);
    closers.push(standIns.close, hub.definition.close);
    await project.checkReady();

    const worker = new Worker(hub, faults.hub);
    const live = new LiveValues(config.liveSources ?? {}, join(project.dataDirectory, "opc-ua"), (source, error) =>
      faults.live(error, { source }),
    );
    const channels = new Channels(project, faults.channels);
    const passwords = new Passwords(database);
    const app = await buildApp({ ...project, worker, streams, channels, live, passwords, readiness, metrics }, log);
    closers.push(
      () => worker.stop(),
      () => live.close(),
      ({ graceMs = GRACE_MS }) => closeHttp(app, graceMs),
      async () => streams.close(),
      () => channels.close(),
      renewTls(project, app.server, faults.tls),
      startHousekeeping(database, faults.housekeeping),
    );
    await app.listen({ host, port }).catch((cause: unknown) => explainListenFailure(cause, host, port));
    const url = addressOf(config.tls ? "https" : "http", host, app.server.address() as AddressInfo);
    variables.WALKDOWN_URL ??= url;
    await worker.start();
    const feeds = new Feeds(hub, project.directory, (error, place) => faults.feeds(error, { place }));
    closers.push(() => feeds.stop());
    feeds.start();
    closers.push(startPolls(hub, (error, name) => faults.polls(error, { interface: name })));
    closers.push(await startRfcServers(hub, (error, server) => faults.rfc(error, { server })));

    const firstUsers = config.sso?.only ? [] : (config.firstUsers ?? [{ name: "admin", admin: true }]);
    // Last, so that a start which fails does not create passwords that nobody gets to see.
    const newUsers = await createFirstUsers(database, firstUsers);
    readiness.start();
    return { url, standInUrl: standIns.url, newUsers, outdated: readiness.outdated, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function addressOf(scheme: string, host: string, { port }: AddressInfo): string {
  const name = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `${scheme}://${name.includes(":") ? `[${name}]` : name}:${port}`;
}

function explainListenFailure(cause: unknown, host: string, port: number): never {
  const reason = codeOf(cause) === "EADDRINUSE" ? "another program has that port" : (codeOf(cause) ?? String(cause));
  throw new Problem(
    "unavailable",
    `Cannot listen on ${host}:${port}: ${reason}. Choose another with --port or --host.`,
    { cause },
  );
}
