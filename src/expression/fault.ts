import { Problem } from "../base/problem.ts";

/** A fault in an expression, at a column that counts from 1. */
export class ExpressionFault extends Problem {
  constructor(
    readonly column: number,
    readonly reason: string,
  ) {
    super("invalid_expression", `Column ${column}: ${reason}`);
  }
}

/** Thrown by operators and members, which do not know where they stand. The compiler adds the column. */
export class Misuse extends Error {}

/** The fault's message, with the part of the expression that it points at below it. */
export function pointAt(source: string, { column, message }: ExpressionFault): string {
  const start = Math.max(column - 60, 0);
  const line = source.slice(start, start + 100).replace(/\p{Cc}/gu, " ");
  return `${message}\n  ${line}\n  ${" ".repeat(column - 1 - start)}^`;
}
