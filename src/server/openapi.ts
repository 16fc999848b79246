import { z } from "zod";
import { SESSION_COOKIE } from "./authenticate.ts";
import type { Route } from "./route.ts";
import { scopesOf } from "./scopes.ts";

const PROBLEM = {
  type: "object",
  required: ["status", "code", "detail"],
  properties: {
    type: { type: "string" },
    title: { type: "string" },
    status: { type: "integer" },
    code: { type: "string", description: "Stable, for programs." },
    detail: { type: "string", description: "For people." },
  },
};

let described: object | undefined;

/** Anyone may ask for it, so it is made only once. */
export function describeRoutes(routes: readonly Route[], version: string): object {
  described ??= describe(routes, version);
  return described;
}

function describe(routes: readonly Route[], version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const { method, path, summary, open, acceptsBasic, schemas } of routes) {
    const key = path.replace(/:(\w+)/g, "{$1}");
    paths[key] = {
      ...paths[key],
      [method.toLowerCase()]: {
        summary,
        "x-scopes": open ? undefined : scopesOf(method, path),
        security: open ? [] : [{ token: [] }, { session: [] }, ...(acceptsBasic ? [{ basic: [] }] : [])],
        parameters: [...parameters("path", schemas.params), ...parameters("query", schemas.query)],
        requestBody: schemas.body && { content: { "application/json": { schema: toJsonSchema(schemas.body) } } },
        responses: {
          "2XX": { description: "Done." },
          default: {
            description: "A problem, by RFC 9457.",
            content: { "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } } },
          },
        },
      },
    };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Walkdown", version },
    paths,
    components: {
      schemas: { Problem: PROBLEM },
      securitySchemes: {
        token: { type: "http", scheme: "bearer" },
        basic: { type: "http", scheme: "basic" },
        session: { type: "apiKey", in: "cookie", name: SESSION_COOKIE },
      },
    },
  };
}

function toJsonSchema(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return rest;
}

function parameters(place: "path" | "query", schema: z.ZodType | undefined): object[] {
  const { properties = {}, required = [] } = schema ? toJsonSchema(schema) : {};
  return Object.entries(properties).map(([name, each]) => ({
    name,
    in: place,
    required: place === "path" || required.includes(name),
    schema: each,
  }));
}
