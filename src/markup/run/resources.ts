import { own } from "../../base/collections.ts";
import { templateKey } from "../names.ts";
import { selectorOfDefault } from "../selectors.ts";
import { KIND_BY_TAG } from "../syntax/elements.ts";
import { CONVERTER_NAMES, converterNamed } from "./converters.ts";

/** The app's own, which follow its light and dark themes. */
const COLORS: Record<string, string> = {
  Accent: "--mantine-color-anchor",
  AccentBackground: "--mantine-primary-color-light",
  Text: "--mantine-color-text",
  Dimmed: "--mantine-color-dimmed",
  Background: "--mantine-color-body",
  Tint: "--tint",
  Border: "--mantine-color-default-border",
  Success: "--mantine-color-green-light-color",
  SuccessBackground: "--mantine-color-green-light",
  Warning: "--mantine-color-yellow-light-color",
  WarningBackground: "--mantine-color-yellow-light",
  Error: "--mantine-color-red-light-color",
  ErrorBackground: "--mantine-color-red-light",
};

const COLOR_BY_KEY = Object.fromEntries(
  Object.entries(COLORS).flatMap(([name, variable]) =>
    ["Color", "Brush"].map((ending) => [templateKey(name + ending), `var(${variable})`]),
  ),
);

export const LOCATOR = "Locator";

export const BUILT_IN_RESOURCES = [...Object.keys(COLORS).map((name) => `${name}Color`), ...CONVERTER_NAMES, LOCATOR];

export function themeColor(name: string): string | undefined {
  return own(COLOR_BY_KEY, templateKey(name));
}

/** Those that a template may name without declaring them: colours, converters, selectors and default templates. */
export function isBuiltInResource(name: string): boolean {
  const isSelector = KIND_BY_TAG.get(name) === "selector";
  return name === LOCATOR || isSelector || !!selectorOfDefault(name) || !!(themeColor(name) ?? converterNamed(name));
}
