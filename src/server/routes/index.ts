import { VERSION } from "../installation.ts";
import { describeRoutes } from "../openapi.ts";
import { openRoute, type Route } from "../route.ts";
import { administrationRoutes } from "./administration.ts";
import { businessObjectRoutes } from "./business-objects.ts";
import { channelRoutes } from "./channels.ts";
import { contentRoutes } from "./content.ts";
import { fileRoutes } from "./files.ts";
import { findingRoutes } from "./finding.ts";
import { idocRoutes } from "./idocs.ts";
import { importRoutes } from "./imports.ts";
import { mapRoutes } from "./map.ts";
import { messageRoutes } from "./messages.ts";
import { monitorRoutes } from "./monitor.ts";
import { operationRoutes } from "./operations.ts";
import { pushRoutes } from "./pushes.ts";
import { sessionRoutes } from "./session.ts";
import { ssoRoutes } from "./sso.ts";
import { studioRoutes } from "./studio.ts";
import { syncRoutes } from "./sync.ts";
import { templateRoutes } from "./templates.ts";
import { workflowRoutes } from "./workflows.ts";

export const ROUTES: readonly Route[] = [
  ...operationRoutes,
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
  ...studioRoutes,
  ...templateRoutes,
  ...administrationRoutes,
  ...channelRoutes,
  ...ssoRoutes,
  ...idocRoutes,
];
