// The manual's whole programs, run against the example plant. Its fragments are only compiled, by docs.test.ts.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { PAGES } from "./docs/pages.ts";
import { commandLine } from "./support/cli.ts";
import { folderWith } from "./support/places.ts";

const programIn = (page, words) =>
  PAGES.find(({ path }) => path === page).blocks.find(({ text }) => text.includes(words)).text;

function run(program, env = {}) {
  const running = promisify(execFile)(process.execPath, ["--input-type=module", "--eval", program], {
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void running.child.kill());
  return running;
}

test("the device's and the channels' examples work as they are written", async () => {
  const walkdown = commandLine(folderWith());
  await walkdown.ok("init", ".", "--example", "plant");
  const { url } = await walkdown.serve();
  const tokenFor = async (...terms) => (await walkdown.ok("token", "create", ...terms)).trim();

  const given = JSON.stringify({ url, token: await tokenFor("script", "--admin") });
  await run(`const { url, token } = ${given};\n${programIn("docs/sync.md", "openDevice(")}`);
  expect(await walkdown.json("objects", "--class", "Pump", "--where", 'Item["NAME"] == "Feed pump"')).toHaveLength(1);

  const follower = run(programIn("docs/channels.md", "// follow.mjs").replace("127.0.0.1:4000", new URL(url).host), {
    TOKEN: await tokenFor("wallboard", "--group", "operators", "--scope", "channels"),
  });
  // It follows until it is ended.
  follower.catch(() => {});
  let printed = "";
  follower.child.stdout.on("data", (text) => {
    printed += text;
  });
  await expect.poll(() => printed).toContain("The wallboard is on.");
  expect(printed.match(/'subscribed'/g)).toHaveLength(3);
});
