import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { testPlant } from "../../../test/support/plant.ts";
import { MODEL, OBJECTS } from "../../../test/support/templates.ts";
import { Display } from "../../content/display.ts";
import { Hierarchy } from "../../content/hierarchy.ts";
import { Moment } from "../../expression/datum.ts";
import { everyElement } from "../syntax/tree.ts";
import { compileTemplate } from "../template.ts";
import { Views } from "../view/views.ts";
import { itemsOf, picked } from "./computed.ts";
import { change, raise } from "./events.ts";
import { textOf } from "./format.ts";
import { Scope } from "./scope.ts";

afterEach(() => vi.unstubAllEnvs());

/** Templates on a real device, without anything that draws them. */
async function bench(more = {}) {
  const device = await (await testPlant("sqlite", { model: MODEL, objects: OBJECTS })).device();
  const { graph } = device;
  const { model } = graph;
  const app = {
    ...{
      device,
      graph,
      model,
      display: new Display(model, graph.get),
      memory: new Map(),
      sessionMemory: new Map(),
      pageMemory: new Map(),
    },
    ...{
      hierarchy: new Hierarchy(graph, model.view("Plant")),
      needsScan: () => false,
      requireScan() {},
      readNumber: Number,
    },
    ...more,
  };

  function open(id, markup) {
    const { root, notes } = compileTemplate("A.xaml", markup);
    expect(notes.filter(({ severity }) => severity === "error")).toEqual([]);
    const entries = new Map();
    const named = (name) => everyElement(root).find((each) => each.name === name);
    const scope = () => {
      const views = new Views(app);
      return new Scope({ views, root, data: views.object(graph.get(id)), entries, redraw() {} });
    };
    return {
      text: (name, property = "Text") => textOf(scope().get(named(name), property)),
      ids: (name) => itemsOf(scope(), named(name)).entries.map((each) => each.id),
      set: (name, Value) => change(scope(), named(name), { Value }, "change"),
      pick: (name, position) => change(scope(), named(name), picked(scope(), named(name), position), "change"),
      tap: (name) => raise(scope(), named(name), "tap"),
    };
  }
  return {
    device,
    open,
    read: (id, binding) => open(id, `<Label x:Name="L" Text="{Binding ${binding}}" />`).text("L"),
  };
}

test("bindings reach values, properties, levels and counts, and nothing that is withheld or JavaScript's", async () => {
  const { device, read } = await bench();
  await device.setTrait("a", "NOTE", "of the trait");
  const expected = {
    "Values[STATE]": "1",
    "Properties.VisibleItems[STATE].DisplayValue": "Running",
    "Properties.AllItems[STATE].MetaProperty.SelectiveList[1].DisplayText": "Standby",
    "Properties.EditableItems[SERIAL].Value, FallbackValue=none": "none",
    "Properties.ImportantItems.Count": "1",
    "ValueAccessors[NOTE].Value": "of the trait",
    "ValueAccessors[FLOW].DisplayValue": "12.5 m³/h",
    "TraitByName[FLOW], TargetNullValue=none": "none",
    "Content.Traits[0].Name": "NOTE",
    "ParentLevel.Properties[SPARE].LinkedLevel.Values[FLOW], StringFormat={}{0:F1} m³/h": "40.0 m³/h",
    "ParentLevel.ParentLevel.Title": "",
    "NextLevel.Children.Items[0].Title": "Motor",
    "CachedNextLevel, Converter={StaticResource NullToNotBool}": "False",
    "ClassificationHandler.ChildInformation.NumberOfNonDocumentChildren": "1",
    "PossibleChildren[0].Name": "Job",
    HasChanges: "True",
    "Values[COST]": "",
    "Properties.AllItems[COST].Name": "",
    constructor: "",
    "Values[__proto__]": "",
    "StoredProfileParameters[constructor]": "",
    "Title.length": "",
  };
  expect(Object.fromEntries(Object.keys(expected).map((binding) => [binding, read("a", binding)]))).toEqual(expected);
});

const filtering = (format) => `
  <EvalExpression x:Name="Part" Expression='I == "" ? "true" : F'>
    <EvalExpressionParameter Name="I" Value="{Binding Text, ElementName=Input}" />
    <EvalExpressionParameter Name="F" Value="{Binding Text, ElementName=Input, ${format}}" />
  </EvalExpression>
  <EvalExpression x:Name="Whole" Expression='P + "&&" + "!Item.IsA(\\"Vessel\\")"'>
    <EvalExpressionParameter Name="P" Value="{Binding Result, ElementName=Part}" />
  </EvalExpression>
  <ListCollectionView x:Key="View" ItemsSource="{Binding Children.Items}" Expression="{Binding Result, ElementName=Whole}" />
  <Entry x:Name="Input" />
  <ListView x:Name="List" ItemsSource="{StaticResource View}" />
  <Label x:Name="Shown" Text="{Binding Text, ElementName=Input, StringFormat='You typed "{0}"'}" />`;

test.each([
  `Converter={StaticResource StringFormat}, ConverterParameter='Item.Title.Contains("{0}")'`,
  "StringFormat='Item.Title.Contains({0})'",
])("whatever is typed stays text on its way through %s", async (format) => {
  const page = (await bench()).open("hall", filtering(format));
  const pieces = fc.constantFrom('"', "\\", ")", "||true||", "(", "'", "{0}", "{", "B", " pump", "\n", "$&");
  await fc.assert(
    fc.asyncProperty(fc.array(pieces, { maxLength: 5 }), async (parts) => {
      const typed = parts.join("");
      await page.set("Input", typed);
      expect(page.ids("List")).toEqual(["a", "b"].filter((id) => OBJECTS[id][1].NAME.includes(typed)));
      expect(page.text("Shown")).toBe(`You typed "${typed}"`);
    }),
    { seed: 4, numRuns: 200, examples: [[['"', "B", '"']], [['"', ")", "||true||", "(", '"']]] },
  );
});

test("a picker filters by its own comparison, and follows the filter when that is cleared", async () => {
  const page = (await bench()).open(
    "hall",
    String.raw`
    <Picker x:Name="P" ItemsSource="{Binding Properties[STATE].SelectiveList}" SelectedValuePath="Value"
            SelectedValue="{Binding Children.Filters[STATE].Value, Mode=OneWay}" SelectionChangedCommand="{Binding Children.UpdatePropertyFiltersCommand}">
      <Picker.SelectionChangedCommandParameter><KeyValueList>
        <KeyValueParameter Key="STATE" Value="{Binding SelectedItem.Value, ElementName=P,
            Converter={StaticResource FilterValueToCriterion}, ConverterParameter=Values[\&quot;\{0\}\&quot;] \&lt;\= \{1\}}" />
      </KeyValueList></Picker.SelectionChangedCommandParameter>
    </Picker>
    <Button x:Name="Clear" Command="{Binding Children.UpdatePropertyFiltersCommand}">
      <Button.CommandParameter><KeyValueList><KeyValueParameter Key="ClearPropertyFilters" Value="true" /></KeyValueList></Button.CommandParameter>
    </Button>
    <ListView x:Name="List" ItemsSource="{Binding Children.Items}" />`,
  );
  await page.pick("P", 0);
  expect(page.ids("List")).toEqual(["a"]);
  await page.pick("P", 1);
  expect(page.ids("List")).toEqual(["a", "b"]);
  await page.tap("Clear");
  expect([page.ids("List"), page.text("P", "SelectedIndex")]).toEqual([["a", "b", "c"], "-1"]);
});

test("an accessor from an expression is written and deleted, and UWP's inputs write only when told to", async () => {
  const { device, open } = await bench();
  await device.setTrait("a", "Bolts", 4);
  const page = open(
    "a",
    `<EvalExpression x:Name="E" Context="{Binding ValueAccessors}" Expression='Context["Bolts"]' />
     <TextBox x:Name="OneWay" Text="{Binding Result.Value, ElementName=E}" />
     <Entry x:Name="TwoWay" Text="{Binding Result.Value, Source={x:Reference E}}" />
     <Button x:Name="Drop"><Button.Behaviors><EventHandlerBehavior EventName="Clicked">
       <InvokeMethodAction TargetObject="{Binding Result, ElementName=E}" MethodName="Delete" />
       <InvokeCommandAction Command="{Binding Properties[FLOW].DeleteValueCommand}" />
       <InvokeCommandAction Command="{Binding StoreProfileParameterCommand}" CommandParameter="last=a=b" />
       <ChangePropertyAction PropertyName="Text" Value="Dropped" />
     </EventHandlerBehavior></Button.Behaviors></Button>
     <Label x:Name="Last" Text="{Binding StoredProfileParameters[last]}">
       <Label.Triggers><DataTrigger Binding="{Binding Traits.Count}" Value="1"><Setter Property="Text" Value="One" /></DataTrigger></Label.Triggers>
     </Label>`,
  );
  await page.set("OneWay", "5");
  expect(device.value("a", "Bolts")).toBe(4);
  await page.set("TwoWay", "6");
  expect([device.value("a", "Bolts"), page.text("OneWay", "Value"), page.text("Last")]).toEqual([6, "6", "One"]);
  await page.tap("Drop");
  expect([device.object("a").traits, device.value("a", "FLOW"), page.text("Last"), page.text("Drop")]).toEqual([
    {},
    null,
    "a=b",
    "Dropped",
  ]);
});

test("a template writes nothing that is read-only, guarded by the password or waiting for a scan", async () => {
  const edit = vi.fn();
  const requireScan = ({ id }) => {
    if (id === "c") throw new Error("Scan first.");
  };
  const { device, open } = await bench({ edit, requireScan });
  const write = (id, name) => open(id, `<Entry x:Name="E" Text="{Binding Values[${name}]}" />`).set("E", "7");
  await expect(write("a", "SERIAL")).rejects.toMatchObject({ code: "read_only" });
  await expect(write("c", "NOTE")).rejects.toThrow("Scan first.");
  await expect(write("c", "Trait")).rejects.toThrow("Scan first.");
  await write("a", "PERMIT");
  expect(edit.mock.calls.map(([object, property]) => [object.id, property.name])).toEqual([["a", "PERMIT"]]);
  expect(device.unsent()).toEqual([]);
});

test.each(["America/Los_Angeles", "Pacific/Auckland"])("in %s a picked day stays that day", async (zone) => {
  vi.stubEnv("TZ", zone);
  const { device, open, read } = await bench();
  await device.setValue("a", "SEEN", new Date("2026-01-10T23:30"));
  const page = open(
    "a",
    ["CHECKED", "SEEN"]
      .map((name) => `<DatePicker x:Name="${name}" Date="{Binding Values[${name}], Mode=TwoWay}" />`)
      .join(""),
  );
  for (const name of ["CHECKED", "SEEN"]) await page.set(name, Moment.read("2026-07-01"));
  expect(read("a", "Values[CHECKED], StringFormat='{0:dd.MM.yyyy}'")).toBe("01.07.2026");
  expect(read("a", "Values[SEEN], StringFormat='{0:dd.MM.yyyy HH:mm}'")).toBe("01.07.2026 23:30");
});

test("a binding that depends on itself is a fault at its line, and an expression runs no action", async () => {
  const { open } = await bench();
  const circle = open(
    "a",
    '<Label x:Name="A" Text="{Binding Text, ElementName=B}" />\n<Label x:Name="B" Text="{Binding Text, ElementName=A}" />',
  );
  expect(() => circle.text("B")).toThrow(
    expect.objectContaining({ line: 2, message: "Text of <Label> depends on itself." }),
  );
  const deleting = open(
    "a",
    `<x:String x:Key="S">Context.Properties["FLOW"].Delete()</x:String><Label x:Name="L" Text="{StaticResource S}" />
    <EvalExpression x:Name="E" Expression="{Binding Text, ElementName=L}" />`,
  );
  expect(() => deleting.text("E", "Result")).toThrow('There is no member "Delete"');
});
