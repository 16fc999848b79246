import { expect, test } from "vitest";
import { modelOf } from "../../test/support/model.ts";
import { Library } from "./library.ts";
import { choose } from "./selectors.ts";

const model = modelOf(`
classes:
  Unit:
    classifications: [childItemTemplate, childAreaTemplate]
    properties:
      TEXT: { type: string }
      FLAG: { type: boolean }
      COUNT: { type: integer }
      SIZE: { type: double }
      DAY: { type: date }
      LINK: { type: link, target: Unit }
      PLACE: { type: geo }
      PICK: { type: integer, list: [1, 2] }
      BAND: { type: double, range: minMax }
      SIGN: { type: signature }
      CURVE: { type: chart }
      DATA: { type: xml }
      NOW: { type: live, source: plc }
      FIXED: { type: string, readOnly: true }
      GUARDED: { type: string, reauthenticate: true }
  Pump: { extends: Unit, templates: { item: PumpRow, contentArea: PumpPage } }
  Booster: { extends: Pump, templates: { childArea: Stages } }
  Job: { classifications: [project], work: { role: package } }
  Reading: { work: { role: task }, properties: { PACKAGE: { type: link, target: Job }, VALUE: { type: double } } }
`);

const objectOf = (className, values = {}) => ({ object: { id: "a", class: className, values } });

function chosen(selector, subject, { files = [], folder, suffix, ...rules } = {}) {
  const library = new Library(Object.fromEntries(files.map((name) => [`${name}.xaml`, "<Grid />"])), folder);
  const { name, template, isMissing } = choose(
    { model, library, isLocked: () => false, ...rules },
    selector,
    subject,
    suffix,
  );
  return template?.path ?? (isMissing ? `missing ${name}` : name);
}

test.each([
  ["TEXT", "String", "String"],
  ["FLAG", "Bool", "Bool"],
  ["COUNT", "Int", "Int"],
  ["SIZE", "Double", "Double"],
  ["DAY", "DateTime", "DateTime"],
  ["LINK", "Guid", "Guid"],
  ["PLACE", "GeoData", "Geo"],
  ["PICK", "List", "Int"],
  ["BAND", "MinMax", "MinMax"],
  ["SIGN", "NotSupported", "Signature"],
  ["CURVE", "NotSupported", "Chart"],
  ["DATA", "NotSupported", "NotSupported"],
  ["NOW", "NotSupported", "NotSupported"],
  ["FIXED", "NotSupported", "String"],
  ["GUARDED", "NotSupported", "String"],
])("the property %s is a %s row with a %s editor", (name, direct, editor) => {
  const subject = { ...objectOf("Unit"), property: model.property("Unit", name) };
  expect(chosen("propertyItem", subject)).toBe(`PropertyDirectItem${direct}`);
  expect(chosen("propertyItem", subject, { isLocked: () => true })).toBe("PropertyDirectItemNotSupported");
  expect(chosen("propertyItem", subject, { files: ["UBIKPropertyItem"] })).toBe("UBIKPropertyItem.xaml");
  expect(chosen("editor", subject)).toBe(`Edit${editor}`);
});

test("items, task results, hotspots and profiles have their default names", () => {
  const dated = objectOf("Job", { START: "2026-01-01" });
  const items = [objectOf("Unit"), objectOf("Job"), dated, objectOf("Reading")];
  expect(items.map((each) => chosen("childItem", each))).toEqual(["ChildItem", "ChildItem", "ProjectItem", "TaskItem"]);
  expect(items.map((each) => chosen("rootItem", each))).toEqual(["MainItem", "MainItem", "ProjectItem", "TaskItem"]);
  expect(chosen("taskProperty", objectOf("Reading"))).toBe("TaskPropertyDouble");
  expect(chosen("taskProperty", objectOf("Reading"), { isLocked: () => true })).toBe("TaskProperty");
  expect(chosen("hotSpot", { spot: { kind: "link", shape: "round" } })).toBe("RoundLinkHotSpot");
  expect(chosen("hotSpot", { spot: { kind: "link", shape: "angular" } })).toBe("AngularLinkHotSpot");
  expect(chosen("hotSpot", { spot: { kind: "media", shape: "round" } })).toBe("MediaHotSpot");
  expect(chosen("hotSpot", { spot: { kind: "input" } }, { files: ["DefaultHotSpot"] })).toBe("DefaultHotSpot.xaml");
  expect([{ profile: {} }, { folder: "" }].map((each) => chosen("profileItem", each))).toEqual([
    "ProfileItem",
    "ProfileFolder",
  ]);
});

test("an object's own name comes before its class's, and that before the default", () => {
  const files = ["ChildItem", "ubikpumprow", "Special", "Stages"];
  expect(chosen("childItem", objectOf("Pump", { CHILD_ITEM_TEMPLATE: "UBIKSpecial" }), { files })).toBe("Special.xaml");
  expect(chosen("childItem", objectOf("Booster"), { files })).toBe("ubikpumprow.xaml");
  expect(chosen("childArea", objectOf("Booster"), { files })).toBe("Stages.xaml");
  expect(chosen("childItem", objectOf("Unit"), { files })).toBe("ChildItem.xaml");
});

test("a missing name falls back unless the policy is strict, and a suffix never does", () => {
  const files = ["ContentArea", "ContentAreaSmall"];
  expect(chosen("contentArea", objectOf("Pump"), { files })).toBe("ContentArea.xaml");
  expect(chosen("contentArea", objectOf("Pump"), { files, isStrict: true })).toBe("missing PumpPage");
  expect(chosen("contentArea", objectOf("Pump"), { files, suffix: "Small" })).toBe("missing PumpPageSmall");
  expect(chosen("contentArea", objectOf("Unit"), { files, suffix: "Small" })).toBe("ContentAreaSmall.xaml");
  expect(chosen("childArea", objectOf("Unit"), { files, suffix: "Small" })).toBe("missing ChildAreaSmall");
});

test("a profile's folder comes before the top one, and other folders do not count", () => {
  const files = ["ChildItem", "Night/ChildItem", "Day/ChildArea"];
  expect(chosen("childItem", objectOf("Unit"), { files, folder: "night" })).toBe("Night/ChildItem.xaml");
  expect(chosen("childItem", objectOf("Unit"), { files, folder: "Day" })).toBe("ChildItem.xaml");
  expect(chosen("childArea", objectOf("Unit"), { files, folder: "Night" })).toBe("ChildArea");
});
