import { readState } from "../../repository/state.ts";
import { adminRoute, openRoute, type Route } from "../route.ts";

export const operationRoutes: Route[] = [
  openRoute({
    method: "GET",
    path: "/healthz",
    summary: "Answers when the server runs and reaches its database.",
    isProbe: true,
    handle: ({ database }) => readState(database).then(() => ({ status: "ok" })),
  }),
  openRoute({
    method: "GET",
    path: "/readyz",
    summary: "For load balancers: 503 while the server starts or stops, and while it cannot use its database.",
    isProbe: true,
    handle: ({ readiness }) => readiness.require().then(() => ({ status: "ready" })),
  }),
  adminRoute({
    method: "GET",
    path: "/metrics",
    summary: "Gives this server's metrics in Prometheus's text format.",
    async handle({ metrics, reply }) {
      const { type, text } = await metrics.expose();
      reply.type(type);
      return text;
    },
  }),
];
