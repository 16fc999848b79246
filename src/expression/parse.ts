import { ExpressionFault } from "./fault.ts";
import { type Token, tokenize } from "./tokens.ts";

export const MAX_DEPTH = 200;

/** From loosest to tightest. */
const LEVELS = [["??"], ["||"], ["&&"], ["==", "!="], ["<", "<=", ">", ">="], ["+", "-"], ["*", "/", "%"]] as const;
export type Operator = (typeof LEVELS)[number][number];

export type Node = { column: number } & (
  | { kind: "literal"; value: string | number | boolean | null }
  | { kind: "name"; name: string }
  | { kind: "member"; name: string; target: Node }
  | { kind: "call"; name: string; target: Node; arguments: Node[] }
  | { kind: "index"; target: Node; key: Node }
  | { kind: "unary"; operator: "!" | "-" | "+"; target: Node }
  | { kind: "binary"; operator: Operator; left: Node; right: Node }
  | { kind: "choice"; test: Node; yes: Node; no: Node }
);

const WORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

export function parse(source: string): Node {
  return new Parser(source).whole();
}

export function tooDeep(column: number): ExpressionFault {
  return new ExpressionFault(column, `An expression has ${MAX_DEPTH} levels at most.`);
}

class Parser {
  readonly #tokens: Token[];
  readonly #end: Token;
  #position = 0;
  #depth = 0;

  constructor(source: string) {
    this.#tokens = tokenize(source);
    this.#end = { kind: "end", text: "", column: source.length + 1, end: source.length + 1 };
  }

  whole(): Node {
    const node = this.#choice();
    if (this.#next.kind !== "end") throw this.#unexpected("an operator");
    return node;
  }

  get #next(): Token {
    return this.#tokens[this.#position] ?? this.#end;
  }

  #choice(): Node {
    const test = this.#binary(0);
    const { column } = this.#next;
    if (!this.#take("?")) return test;
    const yes = this.#nested();
    this.#expect(":");
    return { kind: "choice", test, yes, no: this.#nested(), column };
  }

  #nested(read = (): Node => this.#choice()): Node {
    if (++this.#depth > MAX_DEPTH) throw tooDeep(this.#next.column);
    const node = read();
    this.#depth--;
    return node;
  }

  #binary(level: number): Node {
    const operators: readonly Operator[] | undefined = LEVELS[level];
    if (!operators) return this.#unary();
    for (let left = this.#binary(level + 1); ; ) {
      const { column } = this.#next;
      const operator = operators.find((each) => this.#take(each));
      if (!operator) return left;
      left = { kind: "binary", operator, left, right: this.#binary(level + 1), column };
    }
  }

  #unary(): Node {
    const { column } = this.#next;
    const operator = (["!", "-", "+"] as const).find((each) => this.#take(each));
    return operator ? { kind: "unary", operator, target: this.#nested(() => this.#unary()), column } : this.#chain();
  }

  /** Null passes through every member and indexer, so `?.` and `?[` mean what `.` and `[` do. */
  #chain(): Node {
    for (let target = this.#atom(); ; ) {
      if (this.#is("?") && this.#is("[", 1)) this.#position++;
      const { column } = this.#next;
      if (this.#take("[")) {
        target = { kind: "index", target, key: this.#nested(), column };
        this.#expect("]");
      } else if (this.#take(".") || this.#take("?.")) target = this.#member(target);
      else if (this.#is("(")) throw new ExpressionFault(column, "Only a method can be called, as in Math.Abs(x).");
      else return target;
    }
  }

  #member(target: Node): Node {
    const { kind, text: name, column } = this.#next;
    if (kind !== "name") throw this.#unexpected("a member's name");
    this.#position++;
    if (!this.#take("(")) return { kind: "member", name, target, column };
    const given: Node[] = [];
    while (!this.#take(")")) {
      if (given.length > 0 && !this.#take(",")) throw this.#unexpected('"," or ")"');
      given.push(this.#nested());
    }
    return { kind: "call", name, target, arguments: given, column };
  }

  #atom(): Node {
    const { kind, text, column } = this.#next;
    if (this.#take("(")) {
      const inner = this.#nested();
      this.#expect(")");
      return inner;
    }
    if (kind !== "number" && kind !== "text" && kind !== "name") throw this.#unexpected("a value");
    this.#position++;
    if (kind === "text") return { kind: "literal", value: text, column };
    if (kind === "name") {
      const value = WORDS.get(text);
      return value === undefined ? { kind, name: text, column } : { kind: "literal", value, column };
    }
    const value = Number.parseFloat(text);
    if (!Number.isFinite(value)) throw new ExpressionFault(column, "This number is too large.");
    return { kind: "literal", value, column };
  }

  #is(symbol: string, ahead = 0): boolean {
    const token = this.#tokens[this.#position + ahead];
    return token?.kind === "symbol" && token.text === symbol;
  }

  #take(symbol: string): boolean {
    const found = this.#is(symbol);
    if (found) this.#position++;
    return found;
  }

  #expect(symbol: string): void {
    if (!this.#take(symbol)) throw this.#unexpected(`"${symbol}"`);
  }

  #unexpected(wanted: string): ExpressionFault {
    const { kind, text, column } = this.#next;
    const found = kind === "end" ? "the expression ends" : `found "${text.slice(0, 40)}"`;
    return new ExpressionFault(column, `Expected ${wanted}, but ${found}.`);
  }
}
