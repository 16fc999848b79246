import type { Part, PropertyDefinition } from "./definition.ts";

/** The parts that a property's settings call for. */
export function deriveParts(head: PropertyDefinition): PropertyDefinition[] {
  const { name, type, label, readOnly, multiline, unit, list, limits, warn, length } = head;
  const alike = { type, readOnly, multiline, unit, list, limits, warn, length };
  const part = (
    suffix: string | number,
    caption: string,
    role: Omit<Part, "of">,
    settings: Partial<PropertyDefinition> & Pick<PropertyDefinition, "type"> = alike,
  ): PropertyDefinition => ({
    ...settings,
    name: `${name}_${suffix}`,
    label: `${label} (${caption})`,
    hidden: true,
    part: { of: name, ...role },
  });

  return [
    ...(head.multilingual ?? []).map((key) => part(key.toUpperCase(), key, { kind: "language", key })),
    ...(head.range ? [part("MIN", "min", { kind: "min" }), part("MAX", "max", { kind: "max" })] : []),
    ...(head.indexed ?? []).map((key, index) => part(index, key, { kind: "slot", key })),
    ...(head.validated || type === "signature"
      ? [
          part("BY", "by", { kind: "by" }, { type: "string", readOnly: true }),
          part("AT", "at", { kind: "at" }, { type: "datetime", readOnly: true }),
        ]
      : []),
    ...(type === "file" ? [part("THUMBNAIL", "thumbnail", { kind: "thumbnail" }, { type: "bytes", readOnly })] : []),
  ];
}

/** False for a property that keeps all of its values in parts. */
export function holdsValue({ range, indexed }: PropertyDefinition): boolean {
  return range !== "minMax" && !indexed;
}

/** A companion says something about its property's value, and is void once that changes. */
export function isCompanion({ part }: PropertyDefinition): boolean {
  return part?.kind === "by" || part?.kind === "at" || part?.kind === "thumbnail";
}
