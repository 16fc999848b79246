/** An apostrophe keeps a spreadsheet from running a cell as a formula. */
export function shieldFormula(text: string): string {
  return /^'*\s*[=+@-]|^'*[\t\r]/.test(text) ? `'${text}` : text;
}

export function unshieldFormula(text: string): string {
  return text.startsWith("'") && shieldFormula(text.slice(1)) === text ? text.slice(1) : text;
}
