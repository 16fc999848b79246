import { getOrCreate } from "../base/collections.ts";
import { unknownName } from "../base/suggest.ts";
import { toPlain, toTruth } from "./conversions.ts";
import { type Datum, host, isHost, type Plain } from "./datum.ts";
import { ExpressionFault, Misuse } from "./fault.ts";
import { index, reach } from "./members.ts";
import { BINARY, UNARY } from "./operators.ts";
import { MAX_DEPTH, type Node, parse, tooDeep } from "./parse.ts";
import { STATICS } from "./statics.ts";
import { MEMBERS, PROPERTY_INDEXERS } from "./vocabulary.ts";

export interface Scope {
  /** A parameter by its name. Undefined for one that there is not. */
  get(name: string): Datum | undefined;
  /** Default: the clock. */
  now?: Date | undefined;
}

export interface Mention {
  name: string;
  column: number;
}

type Closure = (scope: Scope) => Datum;

const MOST_CACHED = 500;
const caches = new Map<ReadonlySet<string>, Map<string, Expression>>();

/** A C#-style expression, compiled to closures. Each fault, at compiling or at running, names its column. */
export class Expression {
  /** The parameters that it reads. */
  readonly parameters: Mention[] = [];
  /** The properties that it names in quotes, as in `Item.Values["NAME"]`. */
  readonly properties: Mention[] = [];
  readonly #run: Closure;

  /** `members` are all that it may name after a dot. */
  static of(source: string, members = MEMBERS): Expression {
    const cache = getOrCreate(caches, members, () => new Map<string, Expression>());
    if (cache.size > MOST_CACHED) cache.clear();
    const expression = cache.get(source) ?? new Expression(source, members);
    cache.set(source, expression);
    return expression;
  }

  private constructor(
    readonly source: string,
    private readonly members: ReadonlySet<string>,
  ) {
    this.#run = this.#compile(parse(source), 0);
  }

  /** Its result, which may be more than a value. */
  datum(scope: Scope): Datum {
    return this.#run(scope);
  }

  value(scope: Scope): Plain {
    return at(1, toPlain, this.#run(scope));
  }

  /** No value counts as false. */
  holds(scope: Scope): boolean {
    return at(1, toTruth, this.#run(scope));
  }

  /** Throws for the first parameter that is not among these. */
  expect(known: readonly string[]): this {
    const unknown = this.parameters.find(({ name }) => !known.includes(name));
    if (unknown)
      throw new ExpressionFault(unknown.column, unknownName("name", unknown.name, [...known, ...STATICS.keys()]));
    return this;
  }

  #compile(node: Node, depth: number): Closure {
    const { column } = node;
    if (depth > MAX_DEPTH) throw tooDeep(column);
    const compile = (inner: Node): Closure => this.#compile(inner, depth + 1);
    switch (node.kind) {
      case "literal":
        return () => node.value;
      case "name":
        return this.#name(node);
      case "member":
      case "call": {
        const [target, { name }] = [compile(node.target), node];
        if (!this.members.has(name)) throw new ExpressionFault(column, unknownName("member", name, this.members));
        const given = node.kind === "call" ? node.arguments.map(compile) : undefined;
        return (scope) =>
          at(
            column,
            reach,
            target(scope),
            name,
            given?.map((each) => each(scope)),
          );
      }
      case "index": {
        const [target, key] = [compile(node.target), compile(node.key)];
        const indexed = "name" in node.target && node.target.name;
        if (PROPERTY_INDEXERS.some((name) => name === indexed) && node.key.kind === "literal")
          this.properties.push({ name: String(node.key.value), column: node.key.column });
        return (scope) => at(column, index, target(scope), key(scope));
      }
      case "unary": {
        const target = compile(node.target);
        return (scope) => at(column, UNARY[node.operator], target(scope));
      }
      case "choice": {
        const [test, yes, no] = [compile(node.test), compile(node.yes), compile(node.no)];
        return (scope) => (at(column, toTruth, test(scope)) ? yes(scope) : no(scope));
      }
      case "binary":
        return binary(node, compile(node.left), compile(node.right));
    }
  }

  #name({ name, column }: Mention): Closure {
    const shape = STATICS.get(name);
    if (shape) return (scope) => host(shape, () => scope.now ?? new Date());
    this.parameters.push({ name, column });
    return (scope) => {
      const datum = scope.get(name);
      if (datum === undefined) throw new ExpressionFault(column, `There is no name "${name}".`);
      return datum;
    };
  }
}

function binary(node: Node & { kind: "binary" }, left: Closure, right: Closure): Closure {
  const { operator, column } = node;
  // `CompareTo(start) != -1` asks for "not before", which an object without a date is not.
  if (operator === "!=" && node.left.kind === "call" && node.left.name === "CompareTo") {
    return (scope) => {
      const order = left(scope);
      return order !== null && at(column, BINARY[operator], order, right(scope));
    };
  }
  if (operator === "&&") return (scope) => at(column, toTruth, left(scope)) && at(column, toTruth, right(scope));
  if (operator === "||") return (scope) => at(column, toTruth, left(scope)) || at(column, toTruth, right(scope));
  if (operator !== "??") return (scope) => at(column, BINARY[operator], left(scope), right(scope));
  return (scope) => {
    const first = left(scope);
    return (isHost(first) ? first.plain() : first) === null ? right(scope) : first;
  };
}

function at<Given extends unknown[], Result>(
  column: number,
  work: (...given: Given) => Result,
  ...given: Given
): Result {
  try {
    return work(...given);
  } catch (error) {
    throw error instanceof Misuse ? new ExpressionFault(column, error.message) : error;
  }
}
