/** From top to bottom. A folder imports only from itself and from the rows below its own. */
const ROWS = [
  ["cli", "web"],
  ["server"],
  ["maintenance"],
  ["sync", "exchange", "auth"],
  ["hub", "repository"],
  ["store", "sap"],
  ["markup"],
  ["device"],
  ["content"],
  ["model"],
  ["expression"],
  ["api"],
  ["base"],
];
const BROWSER_SAFE = ["markup", "device", "content", "model", "expression", "api", "base"];

const inside = (folders) => `^src/(${folders.join("|")})/`;

const layerRules = ROWS.flatMap((row, index) =>
  row.map((folder) => ({
    name: `${folder}-imports-only-from-below`,
    severity: "error",
    from: { path: inside([folder]) },
    to: { path: "^src/", pathNot: inside([folder, ...ROWS.slice(index + 1).flat()]) },
  })),
);

module.exports = {
  forbidden: [
    ...layerRules,
    {
      name: "every-folder-has-a-row",
      severity: "error",
      from: { path: "^src/.+/", pathNot: inside(ROWS.flat()) },
      to: {},
    },
    {
      name: "web-imports-only-browser-safe-rows",
      severity: "error",
      from: { path: inside(["web"]) },
      to: { path: "^src/", pathNot: inside(["web", ...BROWSER_SAFE]) },
    },
    {
      name: "browser-code-uses-no-node-module",
      severity: "error",
      from: { path: inside(["web", ...BROWSER_SAFE]) },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "the-server-needs-no-dev-dependency",
      severity: "error",
      from: { path: "^src/", pathNot: [inside(["web"]), "indexeddb-"] },
      to: { dependencyTypes: ["npm-dev", "npm-no-pkg"], dependencyTypesNot: ["npm-peer"] },
    },
    {
      name: "no-circles",
      severity: "error",
      from: { path: "^src/" },
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
  ],
  options: {
    exclude: "\\.test\\.ts$",
    doNotFollow: "node_modules",
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default"] },
  },
};
