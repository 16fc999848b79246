import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readReleaseTexts } from "../src/repository/releases.ts";
import { commandLine } from "./support/cli.ts";
import { MODEL } from "./support/model.ts";
import { folderWith, writeFiles } from "./support/places.ts";
import { testPlant } from "./support/plant.ts";

test("template check names file, line and cause, and a release goes ahead with them", async () => {
  const walkdown = commandLine(
    folderWith({
      "model.yaml": MODEL,
      "templates/Themes.xaml": '<ResourceDictionary><Color x:Key="Brand">Teal</Color></ResourceDictionary>',
      "templates/Night/ChildItem.xaml": Buffer.from(
        '\uFEFF<Label TextColor="{StaticResource Brand}" Text="Größe" />',
        "utf16le",
      ),
      "templates/ChildArea.xaml": "<Grid>\r\n  <WebView />\r\n</Grid>",
      "templates/notes.txt": "<",
      "other.xml": '<Label Text="{Binding Titel}" />',
    }),
  );
  expect(await walkdown.run("template", "check", "templates/Night/ChildItem.xaml", "other.xml")).toMatchObject({
    status: 0,
    stdout: "Checked 2 templates: 0 errors, 1 warning.\n",
    stderr: expect.stringContaining("other.xml:1: warning: Nothing has a member Titel"),
  });
  expect((await walkdown.run("template", "check", "other.xml", "--strict")).status).toBe(1);

  const { status, stdout } = await walkdown.run("template", "check", "templates", "absent.xaml", "--json");
  expect([status, JSON.parse(stdout)]).toEqual([
    1,
    {
      checked: 4,
      faults: [
        {
          file: "templates/ChildArea.xaml",
          line: 2,
          severity: "error",
          message: expect.stringContaining("<WebView> is not supported"),
        },
        { file: "absent.xaml", line: 1, severity: "error", message: "There is no such file." },
      ],
    },
  ]);
  expect(await walkdown.run("model", "release")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("templates/ChildArea.xaml:2: The element <WebView>"),
  });
});

test("the API releases one template, and overwrites nobody's work", async () => {
  const plant = await testPlant("sqlite", { files: { "templates/Unreleased.xaml": "<Grid />" } });
  const { api } = await plant.serve();
  const send = (path, text, before) => api.call("POST", "/api/templates", { path, text, before });
  const file = join(plant.directory, "templates/Night/ChildItem.xaml");

  expect((await send("Night/ChildItem.xaml", "<Grid />", null)).body).toMatchObject({
    release: 2,
    differences: ["+ template Night/ChildItem.xaml"],
  });
  expect(await readReleaseTexts(plant.database, 2)).toEqual({
    model: MODEL,
    templates: { "Night/ChildItem.xaml": "<Grid />" },
  });
  expect(readFileSync(file, "utf8")).toBe("<Grid />");

  expect((await send("../model.xaml", "<Grid />", null)).status).toBe(400);
  expect((await send("Night/ChildItem.xaml", "<Map />", "<Grid />")).body.detail).toContain(
    "ChildItem.xaml:1: The element <Map>",
  );
  expect((await send("Night/ChildItem.xaml", "<Label />", null)).body.detail).toContain("has been released anew");
  writeFiles(plant.directory, { "templates/Night/ChildItem.xaml": "<Border />" });
  expect((await send("Night/ChildItem.xaml", "<Label />", "<Grid />")).body.detail).toContain("that are not released");
  await expect(plant.release(MODEL, { basedOn: 1 })).rejects.toThrow("Release 2 has come in between");

  writeFiles(plant.directory, { "templates/Night/ChildItem.xaml": "<Grid />" });
  expect((await send("Night/ChildItem.xaml", null, "<Grid />")).body.release).toBe(3);
  expect([existsSync(file), existsSync(join(plant.directory, "templates/Unreleased.xaml"))]).toEqual([false, true]);
});
