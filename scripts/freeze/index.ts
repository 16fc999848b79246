// `npm run freeze`, before a release: records what every later version must keep.
import { existsSync, writeFileSync } from "node:fs";
import { SCHEMA_VERSION } from "../../src/store/migrate.ts";
import { writeFixture } from "./fixture.ts";
import { presentSurface, recordedSurface, SURFACE_FILE } from "./surface.ts";

const recorded = recordedSurface();
const all = [...new Set([...recorded, ...(await presentSurface())])].sort();
writeFileSync(SURFACE_FILE, `${all.join("\n")}\n`);
console.log(`Added ${all.length - recorded.length} names to ${SURFACE_FILE}.`);

const fixture = `test/released/schema-${SCHEMA_VERSION}`;
if (existsSync(fixture))
  console.log(`${fixture} stays as it is. If it was never released, delete it and run this again.`);
else {
  await writeFixture(fixture);
  console.log(`Wrote ${fixture}.`);
}
