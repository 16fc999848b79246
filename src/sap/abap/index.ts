export { addLeadingZeros, fromFlag, removeLeadingZeros, toFlag } from "./conversions.ts";
export type * from "./types.ts";
export { ValueError } from "./value-error.ts";
export { abapToJson, initialValue, normaliseParameters, normaliser } from "./values.ts";
