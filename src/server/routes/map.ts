import { z } from "zod";
import { Problem } from "../../base/problem.ts";
import { VERSION } from "../installation.ts";
import { type Route, route } from "../route.ts";

const TILE_TYPES = /^image\/(png|jpeg|webp)$/;

const index = z.string().regex(/^\d{1,8}$/);

export const mapRoutes: Route[] = [
  route({
    method: "GET",
    path: "/api/map/:z/:x/:y",
    summary: "Gives a tile of the configured map, so that devices need to reach no server but this one.",
    params: z.object({ z: index, x: index, y: index }),
    async handle({ config, params, reply }) {
      if (!config.map) throw new Problem("not_found", 'There is no map. Set "map" in walkdown.config.ts.');
      const url = config.map.tiles.replace(/\{([zxy])\}/g, (_, name: keyof typeof params) => params[name]);
      const init = {
        headers: { "user-agent": `Walkdown/${VERSION}` },
        redirect: "error",
        signal: AbortSignal.timeout(10_000),
      } as const;
      const response = await fetch(url, init).catch(() => undefined);
      const type = response?.headers.get("content-type") ?? "";
      if (!response?.ok || !TILE_TYPES.test(type)) {
        await response?.body?.cancel();
        throw new Problem("not_found", "The map's server did not give this tile.");
      }
      reply.type(type).header("cache-control", "private, max-age=604800");
      return Buffer.from(await response.arrayBuffer());
    },
  }),
];
