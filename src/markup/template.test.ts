import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkTemplate } from "./check.ts";
import { Library } from "./library.ts";
import { compileRelease } from "./release.ts";
import { LOOKS } from "./run/looks.ts";
import { STARTERS } from "./starters.ts";
import { compileTemplate } from "./template.ts";

const notesOf = (text, others = {}) =>
  checkTemplate({ ...others, "A.xaml": text }, "A.xaml").map(
    ({ line, severity, message }) => `${line} ${severity}: ${message}`,
  );

describe("a fault names its line and cause", () => {
  test.each([
    ["<Grid>\n  <ui:MapView\n    Zoom='2' />\n</Grid>", "2 error: The element <ui:MapView> is not supported."],
    ["<Grid>\r\n<Lable /></Grid>", '2 error: The element <Lable> is not supported. Did you mean "Label"?'],
    ["<Grid>\n<script>alert(1)</script></Grid>", "2 error: The element <script> is not supported."],
    ["<Grid>\n<Border>\n</Grid>", "3 error: The <Border> of line 2 is not closed."],
    ["<Grid>\n<Label />\n\n", "1 error: The <Grid> of line 1 is not closed."],
    ['<Grid>\n<Label Text="a />\n<Label Text="b" /></Grid>', "3 error: This is not well-formed XML"],
    ['<!DOCTYPE a [<!ENTITY b SYSTEM "c">]>\n<Label Text="&b;" />', "1 error: This is not well-formed XML"],
    ["<!-- nothing -->", "1 error: The file holds no element."],
    ["<Grid>\n\n  ...\n</Grid>", '3 error: The text "..." cannot stand here.'],
    ['<Button\n  Text="Go"\n  Clicked="OnGo" />', "3 error: Clicked would call code"],
    ['<Label Text="{Binding Title" />', "1 error: {Binding has no closing brace."],
    ['<Label Text="{Binding A..B}" />', '1 error: "A..B" is no binding path.'],
    ['<Label Text="{Binding Title, Mod=TwoWay}" />', 'There is no binding setting "Mod". Did you mean "Mode"?'],
    ['<Label Text="{x:Bind Title}" />', "{x:Bind} is not supported."],
    ['<Label Text="{Binding Title, Converter={StaticResource Fancy}}" />', 'error: There is no resource "Fancy".'],
    [
      '<Entry x:Name="Input" />\n<Label Text="{Binding Text, ElementName=Inptu}" />',
      '2 error: There is no element named "Inptu". Did you mean "Input"?',
    ],
    ['<Entry x:Name="A" />\n<Entry x:Name="A" />', '2 error: The name "A" is taken by line 1.'],
    ['<EvalExpression x:Name="E" Expression="P0 +" />', "1 error: In the expression: Column 5"],
    ['<EvalExpression x:Name="E" Expression="P0" />', 'There is no name "P0".'],
    ['<EvalExpression x:Name="E" Expression="Context.constructor" />', 'There is no member "constructor".'],
    [
      "<Label Text=\"{Binding Title, Converter={StaticResource StringFormat}, ConverterParameter='Item.Titel==&quot;{0}&quot;'}\" />",
      "In the converter's expression",
    ],
    [
      '<Grid><Grid.Behaviors><EventTriggerBehavior EventName="Taped" /></Grid.Behaviors></Grid>',
      'There is no event "Taped". Did you mean "Tapped"?',
    ],
    [
      "<Grid><Grid.Behaviors><TapGestureRecognizer Command='a'><InvokeMethodAction MethodName='Close' /></TapGestureRecognizer></Grid.Behaviors></Grid>",
      'There is no method "Close".',
    ],
    ["<Label>\n<Button /></Label>", "2 error: <Button> cannot stand directly in <Label>."],
    ["<Grid>".repeat(100), "Elements nest 60 deep at most."],
    [
      '<Label Text="{Binding Titel}" />',
      '1 warning: Nothing has a member Titel, so this binding stays empty. Did you mean "Title"?',
    ],
    ['<Label Txt="a" />', '1 warning: Txt has no effect on <Label>. Did you mean "Text"?'],
    ['<Label Margin="1,2,3" />', '1 warning: "1,2,3" is no Margin.'],
    ['<Label TextColor="{ThemeResource SystemInk}" />', '1 warning: There is no resource "SystemInk".'],
    ['<Label Style="{StaticResource Caption}" />', '1 warning: There is no resource "Caption".'],
    [
      '<Style x:Key="A"><Setter Property="TextColor" Value="{StaticResource Ink}" /></Style>',
      '1 warning: There is no resource "Ink".',
    ],
    ['<Label Text="{StaticResource Greeting}" />', '1 error: There is no resource "Greeting".'],
    ['<Label TextColor="{Binding Title, Converter={StaticResource Tint}}" />', '1 error: There is no resource "Tint".'],
    ['<Image Source="logo.png" />', "1 warning: An image shows a document"],
    [
      '<ContentControl ContentTemplate="{Binding TemplateService[Other]}" />',
      '1 warning: There is no template "Other".',
    ],
  ])("%j", (text, fault) => {
    expect(notesOf(text)).toEqual([expect.stringContaining(fault)]);
  });
});

test.each([
  ['\uFEFF<?xml version="1.0"?>\n<DataTemplate xmlns="urn:a" xmlns:x="urn:b"><Grid /></DataTemplate>'],
  ['<Button\n\u00A0 \u00A0Content="Pasted" />'],
  [
    '<e:EvalExpression x:Name="E" Expression="(A==""&&1<2) ? "x" : A"><e:EvalExpressionParameter Name="A " /></e:EvalExpression>',
  ],
  [`<Label Text="{Binding Title, StringFormat='Item.Title=="{0}"'}}" />`],
  ['<Label Text="{}{0} is text" />'],
  ["<Label><Label.Text><Binding Path='Title' /></Label.Text></Label>"],
  [
    '<ListView><ListView.HeaderTemplate><DataTemplate><Entry x:Name="A" /></DataTemplate></ListView.HeaderTemplate></ListView><Label Text="{Binding Text, ElementName=A}" />',
  ],
  ...Object.values(STARTERS).map((starter) => [starter]),
])("%j is sound", (text) => {
  expect(notesOf(text)).toEqual([]);
});

test("the shared resources serve every template, and their faults are told for their own file", () => {
  const label = '<Label TextColor="{StaticResource Brand}" />';
  const themes = '<ResourceDictionary><Color x:Key="Brand">#123456</Color></ResourceDictionary>';
  expect(notesOf(label, { "UBIKThemes.xaml": themes })).toEqual([]);
  expect(notesOf(label)).toEqual([expect.stringContaining('no resource "Brand"')]);
  expect(notesOf("<Grid />", { "Themes.xaml": "<Broken" })).toEqual([]);
});

test("a faulty shared resource breaks only itself and those that name it", () => {
  const others = {
    "Themes.xaml": `<ResourceDictionary>
      <DataTemplate x:Key="ChildArea"><ListView ItemTemplate="{StaticResource Card}" /></DataTemplate>
      <x:String x:Key="Greeting">Hello</x:String>
      <Storyboard x:Key="Fade" />
      <DataTemplate x:Key="Card"><Grid>
        <MapControl />
      </Grid></DataTemplate>
      <DataTemplate x:Key="ChildItem"><Label Text="{StaticResource Greeting}" /></DataTemplate>
    </ResourceDictionary>`,
  };
  expect(notesOf('<Label Text="{StaticResource Greeting}" />', others)).toEqual([]);
  expect(notesOf('<ListView ItemTemplate="{StaticResource Card}" />', others)).toEqual([
    '1 error: The shared resource "Card" has a fault in line 6 of its file.',
  ]);
  const library = new Library(others);
  expect(library.find("ChildItem").root.key).toBe("ChildItem");
  for (const name of ["Card", "ChildArea"])
    expect(library.find(name)).toMatchObject({ path: "Themes.xaml", root: undefined, notes: [{ line: 6 }] });
});

test("a release lists its templates' faults, and only the strict policy stops it for them", () => {
  const model = "classes:\n  Pump:\n    templates: { item: PumpRow }\n";
  const templates = { "ChildItem.xaml": "<Grid />", "UBIKChildItem.xaml": "<Grid />", "PumpRows.xaml": "\n<Map />" };
  expect(
    compileRelease({ model, templates }).faults.map(({ file, line, severity }) => `${file}:${line} ${severity}`),
  ).toEqual(["model.yaml:3 warning", "templates/PumpRows.xaml:2 error", "templates/UBIKChildItem.xaml:1 warning"]);
  expect(() => compileRelease({ model: `${model}strictTemplates: true`, templates })).toThrow(
    "templates/PumpRows.xaml:2: The element <Map>",
  );
});

test("colours and sides are turned into CSS, and nothing else gets into a style", () => {
  expect(LOOKS.get("Background").read("#80112233")).toEqual({ backgroundColor: "#11223380" });
  expect(LOOKS.get("Background").read("-16711936")).toEqual({ backgroundColor: "#00ff00ff" });
  expect(LOOKS.get("Margin").read("1,2,3,4")).toEqual({ margin: "2px 3px 4px 1px" });
  expect(LOOKS.get("Margin").read("1,2")).toEqual({ margin: "2px 1px" });
  for (const [name, look] of LOOKS) expect(JSON.stringify(look.read("url(/a)") ?? {}), name).toBe("{}");
});

test("no damage to a template makes the compiler throw, or point outside the file", () => {
  const whole = Object.values(STARTERS).join("");
  const piece = fc.constantFrom(
    "",
    '"',
    "'",
    "{",
    "}",
    "<",
    ">",
    "&",
    ".",
    ",",
    "\n",
    "\\",
    "[",
    "<constructor>",
    ".constructor",
    ' __proto__="a"',
    "{Binding ",
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(whole.length), fc.nat(6), piece), { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce((so, [at, cut, put]) => so.slice(0, at) + put + so.slice(at + cut), whole);
      const { root, notes } = compileTemplate("A.xaml", text);
      expect(root === undefined).toBe(notes.some(({ severity }) => severity === "error"));
      for (const { line } of notes) expect(line >= 1 && line <= text.split("\n").length).toBe(true);
    }),
    { seed: 9, numRuns: 400 },
  );
});
