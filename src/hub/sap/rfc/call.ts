import type { Json } from "../../../base/json.ts";
import type { Path } from "../../../base/schema-issues.ts";
import { unknownName } from "../../../base/suggest.ts";
import { removeLeadingZeros } from "../../../sap/abap/conversions.ts";
import type { AbapRecord, FunctionDescription } from "../../../sap/abap/types.ts";
import { ValueError } from "../../../sap/abap/value-error.ts";
import { abapToJson, parametersOf } from "../../../sap/abap/values.ts";
import { fromBapiret2 } from "../../../sap/bapiret.ts";
import { checkFunctionName } from "../../../sap/rfc/client/repository.ts";
import type { StepPlace } from "../../config/compilation.ts";
import { isFailure } from "../../log.ts";
import { PayloadPath } from "../../payload/path.ts";
import type { RemoteScope } from "../../steps/step.ts";
import { fromAbapMessage } from "../failures.ts";
import { compileInput, type Input } from "../input.ts";
import type { CallSource } from "./schema.ts";
import { RFC_LOG } from "./target.ts";

/** One call of an `rfc` step: what goes in, and what becomes of its output. */
export class StepCall {
  readonly name: string;
  readonly #input: Input;
  readonly #messages: string[] | undefined;
  readonly #reference: (string | PayloadPath)[];
  readonly #saveAs: string | undefined;

  constructor(place: StepPlace, path: Path, source: CallSource) {
    this.name = checkFunctionName(source.function);
    this.#input = compileInput(place, [...path, "input"], source.input ?? {});
    this.#messages =
      source.messages === undefined ? undefined : [source.messages].flat().map((name) => name.toUpperCase());
    this.#reference = source.reference === undefined ? [] : partsOf(source.reference);
    this.#saveAs = source.saveAs;
  }

  input(scope: RemoteScope): AbapRecord {
    return (this.#input(scope) ?? {}) as AbapRecord;
  }

  /** Before the call, since a mistyped name among `messages` would let every error pass. */
  check(description: FunctionDescription): void {
    const outputs = parametersOf(description, "reply").map(({ name }) => name);
    const unknown = this.#messages?.find((name) => !outputs.includes(name));
    if (unknown) throw new ValueError(unknownName(`output of ${this.name} named`, unknown, outputs));
  }

  /** Logs SAP's messages. False if one of them is an error. */
  accept(scope: RemoteScope, output: AbapRecord): boolean {
    const messages = (this.#messages ?? ["RETURN"]).flatMap((name) => fromBapiret2(output[name]));
    for (const message of messages) scope.log.add(message.type, fromAbapMessage(message));
    if (messages.some(isFailure)) return false;
    if (this.#saveAs === undefined && this.#reference.length === 0) return true;

    const json = abapToJson(output);
    if (this.#saveAs !== undefined) scope.state[this.#saveAs] = json;
    const parts = this.#reference.map((part) => (typeof part === "string" ? part : numberAt(part, json)));
    if (parts.includes(undefined)) {
      const text = `${this.name} has returned no document number where "reference" looks for it.`;
      scope.log.warning({ class: "RFC", number: RFC_LOG.noReference, text });
    } else if (parts.length > 0) scope.setReference(parts.join(""));
    return true;
  }
}

/** A path, or a text with paths in braces. */
function partsOf(text: string): (string | PayloadPath)[] {
  const parts = (text.includes("{") ? text : `{${text}}`).split(/\{([^{}]*)\}/);
  return parts.map((part, index) => (index % 2 === 1 ? new PayloadPath(part.trim()) : part));
}

/** As SAP's screens show it. */
function numberAt(path: PayloadPath, output: Json): string | undefined {
  return removeLeadingZeros(path.readText(output) ?? "") || undefined;
}
