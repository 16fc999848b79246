import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { PAGES } from "./docs/pages.ts";
import { appIsInstalled, browserDevice, inspect, see, signIn } from "./support/browser.ts";
import { BIN, commandLine } from "./support/cli.ts";
import { enter, markOf, standInErp } from "./support/field.ts";
import { cuttableLine } from "./support/http.ts";
import { folderWith, writeFiles } from "./support/places.ts";

test("the tutorial works as it is written", async () => {
  const commands = folderWith();
  symlinkSync(BIN, join(commands, "walkdown"));
  const env = { ...process.env, DATABASE_URL: "", PATH: commands + delimiter + process.env.PATH };
  let [cwd, output, server] = [folderWith(), "", undefined];

  for (const { place, language, marks, text } of PAGES.find(({ path }) => path === "docs/tutorial.md").blocks) {
    if (marks.file) writeFiles(cwd, { [marks.file]: `${text}\n` });
    else if (marks.output) expect(output, place).toContain(text);
    else if (marks.serves) {
      expect(text).toBe("walkdown serve");
      server = await commandLine(cwd).serve();
      await doTheRound(server);
    } else {
      expect(language, place).toBe("sh");
      // The shell ends by telling its folder on standard error, so that a `cd` holds for the next block.
      const { status, stdout, stderr } = spawnSync("sh", ["-ec", `{\n${text}\n} 2>&1\npwd >&2`], {
        cwd,
        env,
        encoding: "utf8",
      });
      expect(status, `${place}\n${stdout}`).toBe(marks.fails ? 1 : 0);
      [cwd, output] = [stderr.trim() || cwd, stdout.replaceAll("\r", "")];
    }
  }
  expect(await standInErp(server.standInUrl).documents()).toHaveLength(1);
});

/** The numbered steps of "Do the round". */
async function doTheRound({ url, passwords }) {
  const network = await cuttableLine(url);
  const page = await browserDevice().open(network.url);
  await signIn(page, "ann", passwords.ann);
  await see(page, "Synced");
  await appIsInstalled(page);
  network.cut();

  await page.getByRole("link", { name: "Weekly round of pump 1" }).click();
  await enter(page, "Discharge pressure", "6.4");
  await enter(page, "Bearing temperature", "85");
  await expect.poll(() => markOf(page, "Bearing temperature")).toBe("Finished with a problem");
  await page.getByRole("button", { name: "Finish" }).click();
  await see(page, "3 unsent");
  await page.reload();
  await see(page, "3 unsent");

  network.mend();
  await see(page, "The ERP has it: document 5000001.");
  await inspect(page, "tutorial");
}
