import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import serveStatic from "@fastify/static";
import type { FastifyInstance } from "fastify";
import { APP_PATHS } from "../api/app-paths.ts";
import { Problem } from "../base/problem.ts";
import { APP_POLICY } from "./headers.ts";
import { packagePath } from "./installation.ts";

/** Serves the app's shell, which holds no plant data and so needs no sign-in. Everything else unknown is a 404. */
export async function serveWebApp(app: FastifyInstance): Promise<void> {
  const root = packagePath("dist/web");
  const isBuilt = existsSync(join(root, "index.html"));
  if (isBuilt) {
    app.addHook("onSend", async ({ routeOptions }, reply) => {
      if (!routeOptions.config?.route && reply.statusCode < 400) reply.header("content-security-policy", APP_POLICY);
    });
    await app.register(serveStatic, {
      root,
      cacheControl: false,
      preCompressed: true,
      setHeaders(response, path) {
        // Files under assets/ carry their hash in their name.
        const isHashed = path.startsWith(join(root, "assets") + sep);
        response.setHeader("cache-control", isHashed ? "public, max-age=31536000, immutable" : "no-cache");
        response.setHeader("vary", "accept-encoding");
      },
    });
  }

  app.setNotFoundHandler(async ({ method, url }, reply) => {
    const [path = ""] = url.split("?");
    if (method !== "GET" || !APP_PATHS.test(path))
      throw new Problem("not_found", `There is no route ${method} ${path}.`);
    if (!isBuilt) throw new Problem("unavailable", 'The web app is not built. Run "npm run build".');
    return reply.sendFile("index.html");
  });
}
