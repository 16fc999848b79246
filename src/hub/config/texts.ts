import { isRecord } from "../../base/collections.ts";
import type { Path } from "../../base/schema-issues.ts";

/** Every text of a setting with this name, at any depth. */
export function textsNamed(name: string, node: unknown, path: Path = []): { path: Path; text: string }[] {
  if (typeof node === "string") return path.at(-1) === name ? [{ path, text: node }] : [];
  const children = Array.isArray(node) ? [...node.entries()] : isRecord(node) ? Object.entries(node) : [];
  return children.flatMap(([key, inner]) => textsNamed(name, inner, [...path, key]));
}
