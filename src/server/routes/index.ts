import { readState } from "../../repository/state.ts";
import { VERSION } from "../installation.ts";
import { describeRoutes } from "../openapi.ts";
import { openRoute, type Route } from "../route.ts";
import { businessObjectRoutes } from "./business-objects.ts";
import { contentRoutes } from "./content.ts";
import { fileRoutes } from "./files.ts";
import { findingRoutes } from "./finding.ts";
import { importRoutes } from "./imports.ts";
import { mapRoutes } from "./map.ts";
import { messageRoutes } from "./messages.ts";
import { monitorRoutes } from "./monitor.ts";
import { pushRoutes } from "./pushes.ts";
import { sessionRoutes } from "./session.ts";
import { syncRoutes } from "./sync.ts";
import { workflowRoutes } from "./workflows.ts";

export const ROUTES: readonly Route[] = [
  openRoute({
    method: "GET",
    path: "/healthz",
    summary: "Answers when the server runs and reaches its database.",
    handle: ({ database }) => readState(database).then(() => ({ status: "ok" })),
  }),
  openRoute({
    method: "GET",
    path: "/api/openapi.json",
    summary: "This document.",
    handle: async () => describeRoutes(ROUTES, VERSION),
  }),
  ...sessionRoutes,
  ...syncRoutes,
  ...pushRoutes,
  ...contentRoutes,
  ...findingRoutes,
  ...fileRoutes,
  ...importRoutes,
  ...mapRoutes,
  ...messageRoutes,
  ...monitorRoutes,
  ...workflowRoutes,
  ...businessObjectRoutes,
];
