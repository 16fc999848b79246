import type { FastifyInstance } from "fastify";

const SWEEP_EVERY_MS = 100;

/** Takes no more connections, and waits for the requests under way. Those that outlast `graceMs` are cut off. */
export async function closeHttp(app: FastifyInstance, graceMs: number): Promise<void> {
  // Node closes only the connections that are idle now. One that is kept alive after its answer would hold us up.
  const sweep = setInterval(() => app.server.closeIdleConnections(), SWEEP_EVERY_MS);
  const deadline = setTimeout(() => {
    app.log.warn("Requests that had not ended in time were cut off.");
    app.server.closeAllConnections();
  }, graceMs);
  try {
    await app.close();
  } finally {
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}
