const PLACEHOLDER = /\{([^{}]*)\}/g;

/** The names between braces in a pattern such as "{CODE} {NAME}". */
export function namesInPattern(pattern: string): string[] {
  return [...pattern.matchAll(PLACEHOLDER)].map(([, name = ""]) => name.trim());
}

export function fillPattern(pattern: string, textOf: (name: string) => string): string {
  return pattern.replace(PLACEHOLDER, (_, name: string) => textOf(name.trim()));
}
