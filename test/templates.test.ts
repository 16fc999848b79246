import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createUser } from "../src/auth/users.ts";
import { appIsInstalled, browse, browserDevice, DESKTOP, inspectBoth, row, see, signIn } from "./support/browser.ts";
import { button, closed, example, PASSWORD, save } from "./support/field.ts";
import { CURVE, KINDS } from "./support/kinds.ts";
import { objectsOf } from "./support/model.ts";
import { opcUaServer } from "./support/opc-ua.ts";
import { MODEL, OBJECTS, templatedApp } from "./support/templates.ts";

const rowsOf = (page) => async () =>
  (await page.getByRole("listitem").allInnerTexts()).map((text) => text.split("\n")[0]);
const ALL = ["Feed pump", 'Drain "B" pump', "Tank"];
const pageOf = (markup) => ({ "ContentArea.xaml": markup });
const faults = (page) => page.getByRole("note").allInnerTexts();

test("inputs write through the device, offline too, and only what the user may", async () => {
  const { page, plant, network, release, go } = await templatedApp();
  await release(
    pageOf(`
      <ScrollView><StackLayout Padding="16" Spacing="10">
        <Label FontSize="Large" Text="{Binding Title}" />
        <Entry Header="Flow" Text="{Binding Properties[FLOW].Value}" />
        <Entry Header="Serial" Text="{Binding Values[SERIAL]}" />
        <Entry Header="Permit" Text="{Binding Values[PERMIT]}" />
        <Picker Title="State" ItemsSource="{Binding Properties[STATE].SelectiveList}" SelectedItem="{Binding Values[STATE]}" />
        <Switch Header="Safe" IsToggled="{Binding Values[SAFE]}" />
        <DatePicker Header="Checked" Date="{Binding Values[CHECKED]}" />
        <Label Text="{Binding Properties.AllItems[COST].Value, FallbackValue='No cost for you'}" />
        <Button Text="Mark" Command="{Binding SetValueCommand}">
          <Button.CommandParameter><KeyValueList>
            <KeyValueParameter Key="PropertyName" Value="Marked" /><KeyValueParameter Key="PropertyValue" Value="yes" />
          </KeyValueList></Button.CommandParameter>
        </Button>
        <ItemsControl ItemsSource="{Binding Traits}" />
      </StackLayout></ScrollView>`),
    "/objects/a",
  );
  await see(page, "No cost for you");
  await appIsInstalled(page);
  await network.cut();
  await page.reload();

  const flow = page.getByLabel("Flow");
  await flow.fill("600");
  await flow.press("Enter");
  await see(page, /at most 500/);
  expect(await flow.inputValue()).toBe("600");
  await inspectBoth(page, "template-form");
  await flow.fill("14.5");
  await page.getByLabel("State").selectOption("Standby");
  await page.getByRole("switch", { name: "Safe" }).press("Space");
  await page.getByLabel("Checked").fill("2026-06-30");
  await button(page, "Mark").click();
  await see(page, "Marked: yes");
  expect(await page.getByLabel("Serial").isEditable()).toBe(false);

  await page.getByLabel("Permit").fill("mine");
  await page.getByLabel("Permit").press("Enter");
  await page.getByLabel("Password of ann").waitFor();
  await button(page, "Cancel").click();

  // Text that is still in its box when the page is left is saved too.
  await flow.fill("15");
  await go("/objects/c");
  await see(page, "Tank");
  expect(await flow.isEditable()).toBe(false);
  await button(page, "Mark").click();
  await see(page, "Scan its code to change it.");

  await network.mend();
  await page.reload();
  await expect
    .poll(() => plant.valuesOf("a"))
    .toEqual({ CODE: "a", ...OBJECTS.a[1], FLOW: 15, STATE: 2, SAFE: false, CHECKED: "2026-06-30" });
  const traits = (await plant.objects()).filter((each) => each.traits.Marked).map(({ id }) => id);
  expect(traits).toEqual(["a"]);
});

test("lists filter, unfold, search and replicate", async () => {
  const { page, plant, release, go } = await templatedApp();
  const rows = rowsOf(page);
  await release(
    {
      "UBIKChildArea.xaml": `
        <Grid RowDefinitions="Auto, *">
          <StackPanel Orientation="Horizontal" Spacing="8" Padding="8">
            <TextBox PlaceholderText="Name" Text="{Binding Children.Filters[NAME], Mode=TwoWay, Converter={StaticResource FilterCriterionToValueConverter}}" />
            <Button Content="Apply" Command="{Binding ReloadChildListCommand}" />
            <Button Content="Add" Command="{Binding AddTemplatableDataCommand}">
              <Button.CommandParameter><KeyValueList>
                <KeyValueParameter Key="Uid" Value="7D1C" /><KeyValueParameter Key="EnableFilloutCriteria" Value="true" />
              </KeyValueList></Button.CommandParameter>
            </Button>
          </StackPanel>
          <Default Grid.Row="1" />
        </Grid>`,
      "ChildItem.xaml": `
        <Grid ColumnDefinitions="*, Auto" RowDefinitions="Auto, Auto" Padding="16,8">
          <TextBlock VerticalAlignment="Center" Text="{Binding Title}" />
          <Button Grid.Column="1" Command="{Binding LoadNextLevelCommand}"
                  Content="{Binding ClassificationHandler.ChildInformation.NumberOfNonDocumentChildren, StringFormat='Show {0}'}" />
          <ItemsControl Grid.Row="1" ItemsSource="{Binding CachedNextLevel.Children.Items}">
            <ItemsControl.ItemTemplate><DataTemplate><TextBlock Text="{Binding Title, StringFormat='Below: {0}'}" /></DataTemplate></ItemsControl.ItemTemplate>
          </ItemsControl>
        </Grid>`,
    },
    "/objects/hall",
  );
  const titles = async () => (await rows()).map((text) => text.replace(/^Open /, ""));
  await expect.poll(titles).toEqual(ALL);
  await page.getByRole("button", { name: "Show 1" }).first().click();
  await see(page, "Below: Motor");
  await inspectBoth(page, "template-list");

  await page.getByPlaceholder("Name").fill("PUMP");
  expect(await titles()).toEqual(ALL);
  await button(page, "Apply").click();
  await expect.poll(titles).toEqual(ALL.slice(0, 2));
  await page.getByText("Feed pump", { exact: true }).click();
  await page.getByRole("heading", { level: 1, name: "Feed pump" }).waitFor();
  await page.goBack();
  await expect.poll(titles).toEqual(ALL.slice(0, 2));
  expect(await page.getByText("Below: Motor").count()).toBe(0);

  await button(page, "Add").click();
  await page.getByRole("dialog").getByRole("button", { name: "Oil change", exact: true }).waitFor();
  expect(await page.getByRole("dialog").getByText("Paint").count()).toBe(0);
  await page.getByRole("dialog").getByRole("button", { name: "Oil change", exact: true }).click();
  await expect.poll(async () => (await plant.objects()).filter(({ values }) => values.UNIT === "hall").length).toBe(1);

  await release(
    pageOf(`
      <StackPanel Padding="8" Spacing="8">
        <AutoSuggestBox x:Name="Box" ItemsSource="{Binding SearchResultSelectorDialogViewModel.SearchResultList, Source={StaticResource Locator}}">
          <Interaction.Behaviors>
            <EventTriggerBehavior EventName="TextChanged">
              <InvokeCommandAction Command="{Binding DelayedFreeTextSearchCommand}" CommandParameter="{Binding Text, ElementName=Box}" />
            </EventTriggerBehavior>
            <AutoSuggestBoxInputBehavior><InvokeCommandAction Command="{Binding FreeTextSearchCommand}" /></AutoSuggestBoxInputBehavior>
          </Interaction.Behaviors>
        </AutoSuggestBox>
        <ComboBox Header="Child" ItemsSource="{Binding Children.Items}" ItemTemplateSelector="{StaticResource ComboBoxItemTemplateSelector}" x:Name="Child" />
        <Button Content="Copy here" Command="{Binding SelectedItem.ReplicateAsDataCommand, ElementName=Child}" />
      </StackPanel>`),
    "/objects/hall",
  );
  await page.getByRole("searchbox").fill("motor");
  await expect.poll(rows).toEqual(["Motor"]);
  await inspectBoth(page, "template-search");
  await page.getByRole("searchbox").press("Enter");
  await page.waitForURL(/search\?text=motor/);
  await go("/objects/b");
  expect(await button(page, "Copy here").isDisabled()).toBe(true);
  await page.getByLabel("Child").selectOption("Service");
  await button(page, "Copy here").click();
  await see(page, "This is the new copy.");
});

test("selectors reach properties, tasks, editors, pickers and profiles", async () => {
  const profiles = "profiles:\n  Night: { folder: Shifts, mode: manual, parameters: { greeting: Good night } }\n";
  const { page, plant, release, go } = await templatedApp();
  const labelled = (text) => `<TextBlock Padding="16" Text="{Binding Title, StringFormat='${text} {0}'}" />`;
  await release(
    {
      "MainItem.xaml": labelled("Root"),
      "PropertyDirectItemBool.xaml":
        '<CheckBox Margin="16,0" Content="{Binding Label}" IsChecked="{Binding Value, Mode=TwoWay}" />',
      "PropertyDirectItemNotSupported.xaml": labelled("Fixed"),
      "TaskPropertyBool.xaml": '<ToggleSwitch Header="Done" IsOn="{Binding PropertyViewModel.Value, Mode=TwoWay}" />',
      "EditMinMax.xaml": `
        <StackPanel Spacing="8">
          <TextBox Header="Least" Text="{Binding MinValue, Mode=TwoWay}" /><TextBox Header="Most" Text="{Binding MaxValue, Mode=TwoWay}" />
        </StackPanel>`,
      "ProfileItem.xaml": labelled("Take"),
      "ProfileFolder.xaml": labelled("Folder"),
      "DropDownItemTemplate.xaml": labelled("Offered"),
      "ComboBoxSectionItemTemplate.xaml": '<TextBlock Text="{Binding Title, Converter={StaticResource ToUpper}}" />',
      "Night/ContentArea.xaml": `
        <StackPanel Padding="16">
          <TextBlock Text="{Binding StoredProfileParameters[greeting]}" />
          <ComboBox Header="Spare" ItemsSource="{Binding Children.Items}" SelectedItem="{Binding Values[SPARE], Mode=TwoWay}"
                    ItemTemplateSelector="{StaticResource ComboBoxItemTemplateSelector}" />
        </StackPanel>`,
    },
    "/views/Plant",
    MODEL + profiles,
  );
  await page.getByRole("link", { name: "Root Hall" }).click();
  await go("/objects/a");
  await button(page, "Details").click();
  await see(page, "Fixed Serial");
  await page.getByRole("checkbox", { name: "Safe" }).click();
  await button(page, "Band").click();
  await page.getByLabel("Least").fill("1.5");
  await page.getByLabel("Most").fill("x");
  await button(page, "Save").click();
  await see(page, /must be a number/);
  await page.getByLabel("Most").fill("4");
  await inspectBoth(page, "template-editor");
  await button(page, "Save").click();
  await closed(page);
  await go("/objects/job");
  await page.getByRole("switch", { name: "Done" }).press("Space");
  await expect.poll(() => plant.valuesOf("check")).toMatchObject({ VALUE: true });
  expect(await plant.valuesOf("a")).toMatchObject({ SAFE: false, BAND_MIN: 1.5, BAND_MAX: 4 });

  await go("/device");
  await see(page, "Folder Shifts");
  await button(page, "Take Night").click();
  await expect.poll(() => button(page, "Take Night").getAttribute("aria-pressed")).toBe("true");
  await go("/objects/hall");
  await see(page, "Good night");
  await page.getByText('DRAIN "B" PUMP', { exact: true }).click();
  await page.getByRole("option", { name: "Offered Tank" }).waitFor();
  await inspectBoth(page, "template-picker");
  await page.getByRole("option", { name: "Offered Tank" }).click();
  await page.getByText("TANK", { exact: true }).waitFor();
  await go("/changes");
  await see(page, "Spare");
});

test("built-in parts, shared resources and the smaller controls work inside a page", async () => {
  const { page, plant, release } = await templatedApp();
  await release(
    {
      "UBIKThemes.xaml": `
        <ResourceDictionary>
          <Style TargetType="Bold"><Setter Property="Foreground" Value="#FF8B0000" /></Style>
          <DataTemplate x:Key="Card"><Frame><TextBlock>Job <Bold><Run Text="{Binding Title}" /></Bold></TextBlock></Frame></DataTemplate>
          <ChildItemTemplateSelector x:Key="Cards" ChildItemTemplate="{StaticResource Card}" />
        </ResourceDictionary>`,
      "ContentArea.xaml": `
        <ScrollViewer><StackPanel Spacing="8">
          <ObjectRow DataContext="{Binding ParentLevel}" />
          <PropertyRow Property="NOTE" />
          <Slider x:Name="Level" Header="Level" Margin="16,0" Value="{Binding Values[FLOW], Mode=TwoWay}" />
          <ProgressBar Margin="16,0" Value="{Binding Value, ElementName=Level}" />
          <ListView ItemsSource="{Binding Children.Items}" ItemTemplateSelector="{StaticResource Cards}" />
          <ListView ItemsSource="{Binding Children.Items[0].Children.Items}" AutomationProperties.Name="Steps" />
          <Expander Header="State"><PropertyEditor Property="STATE" Margin="16,0" /></Expander>
          <Border Padding="16">
            <Border.GestureRecognizers><TapGestureRecognizer Command="{Binding Properties[CHECKED].DeleteValueCommand}" /></Border.GestureRecognizers>
            <TextBlock Text="{Binding Values[CHECKED], TargetNullValue='Never checked'}" />
          </Border>
        </StackPanel></ScrollViewer>`,
    },
    "/objects/b",
  );
  const card = page.getByRole("link", { name: "Job Service" });
  expect(await card.getByText("Service").evaluate((text) => getComputedStyle(text).color)).toBe("rgb(139, 0, 0)");
  await button(page, "Note").click();
  await save(page, "Leaks");
  await closed(page);
  await page.getByRole("slider").press("ArrowRight");
  await expect
    .poll(() => page.getByRole("progressbar", { name: "ProgressBar" }).getAttribute("aria-valuenow"))
    .toBe("41");
  await page.getByRole("list", { name: "Steps" }).getByRole("button", { name: "Yes" }).click();
  await button(page, "State").click();
  await button(page, "Running").click();
  await button(page, "20 May 2026").click();
  await see(page, "Never checked");
  await inspectBoth(page, "template-parts");
  await expect
    .poll(() => plant.valuesOf("b"))
    .toEqual({ CODE: "b", NAME: ALL[1], PARENT: "hall", NOTE: "Leaks", FLOW: 41, STATE: 1 });
  expect(await plant.valuesOf("check")).toMatchObject({ VALUE: true });
});

test("live values, pictures and charts show in templates", async () => {
  const scada = await opcUaServer();
  const objects = { unit: ["Unit", { STATE: "New", FLOW: "ns=1;s=Flow", SIGNED: "M10 20L300 140", CURVE }] };
  const config = { liveSources: { scada: { url: scada.url } } };
  const { page, release } = await templatedApp({ model: KINDS, objects, config });
  await release(
    {
      ...pageOf(`
        <Label Text="{Binding Properties[FLOW].DisplayValue, StringFormat='Now {0}'}" />
        <Image Source="{Binding Properties[SIGNED]}" />
        <PropertyRow Property="CURVE" />`),
      "EditChart.xaml": '<Label Text="Measured on the test stand" /><Default />',
    },
    "/objects/unit",
  );
  await see(page, "Now 12.5 m³/h");
  scada.set(13.25);
  await see(page, "Now 13.25 m³/h");
  await page.getByRole("img", { name: "Signed" }).waitFor();
  await button(page, "Pump curve").click();
  await see(page, "Measured on the test stand");
  await see(page, "As tested");
});

test("a custom list fetches a level that is not on the device", async () => {
  const model = MODEL.replace("[technicians] }", "[technicians], views: [Plant], branches: [] }");
  const { page, release } = await templatedApp({ model });
  await release(pageOf('<ListView ItemsSource="{Binding Children.Items}" />'), "/objects/hall");
  await page.getByRole("link", { name: "Feed pump" }).click();
  await expect.poll(rowsOf(page)).toEqual(["Motor"]);
});

test("a faulty template breaks only its own area, and a missing one shows under the strict policy", async () => {
  const objects = {
    ...OBJECTS,
    a: ["Unit", { ...OBJECTS.a[1], CHILD_ITEM_TEMPLATE: "Broken" }],
    b: ["Unit", { ...OBJECTS.b[1], CHILD_ITEM_TEMPLATE: "Failing" }],
    c: ["Vessel", { ...OBJECTS.c[1], CHILD_ITEM_TEMPLATE: "Absent" }],
  };
  const { page, plant, release } = await templatedApp({ objects });
  const templates = {
    "Broken.xaml": "<Grid>\n  <WebView />\n</Grid>",
    "Failing.xaml":
      '<EvalExpression x:Name="E" Expression="1 / (Context.Values[&quot;FLOW&quot;] - 40)" />\n<Label Text="{Binding Result, ElementName=E}" />',
    // It asks for itself, which must end.
    "ChildArea.xaml": '<ContentControl ContentTemplateSelector="{StaticResource ChildAreaTemplateSelector}" />',
  };
  await release(templates, "/objects/hall");
  await expect
    .poll(() => faults(page))
    .toEqual([
      expect.stringContaining("Broken.xaml:2 cannot be shown. The element <WebView> is not supported."),
      expect.stringContaining("Failing.xaml:1 cannot be shown. Column 3: Division by zero."),
    ]);
  await inspectBoth(page, "template-faults");
  await page.getByRole("link", { name: "Feed pump" }).click();
  await see(page, "Motor");

  // Each row lists its siblings, and so do those.
  const siblings = '<ItemsControl ItemsSource="{Binding ParentLevel.Children.Items}" />';
  await plant.write(objectsOf(Object.fromEntries([..."defghijklm"].map((id) => [id, ["Unit", { PARENT: "motor" }]]))));
  await release({ "ChildItem.xaml": siblings }, "/objects/motor");
  const links = page.getByRole("listitem").first().getByRole("link");
  await links.first().waitFor();
  expect(await links.count()).toBeLessThan(20);

  const suffixed = `
    <Grid><Grid.Resources><ChildAreaTemplateSelector x:Key="Small" Suffix="Small" /></Grid.Resources>
      <ContentControl ContentTemplateSelector="{StaticResource Small}" /></Grid>`;
  await release(pageOf(suffixed), "/objects/hall", `${MODEL}strictTemplates: true`);
  await expect
    .poll(async () => (await faults(page)).map((text) => text.split(" ")[2]))
    .toEqual(["ChildAreaSmall", "Broken", "Failing", "Absent"]);
});

test("developer mode turns a starter into a released template", async () => {
  const { plant, server, page: technician, go } = await templatedApp();
  await go("/device");
  await see(technician, "Kept offline");
  expect(await technician.getByText("Developer mode").count()).toBe(0);
  const loaded = await technician.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(loaded.filter((name) => /\/host-/.test(name))).toEqual([]);

  await createUser(plant.database, { name: "eve", admin: true, groups: [] }, PASSWORD);
  const page = await browserDevice(DESKTOP).open(`${server.url}/device`);
  await signIn(page, "eve", PASSWORD);
  await page.getByRole("switch", { name: "Developer mode" }).press("Space");
  await page.getByRole("region", { name: "Developer mode" }).waitFor();
  await page.goto(`${server.url}/objects/hall`);
  await button(page, "ChildArea · built-in").click();
  const markup = page.getByLabel("Markup");
  const starter = await markup.inputValue();

  await markup.fill(starter.replace("<TextBlock", "<TextBlok"));
  await see(
    page.getByRole("complementary"),
    'Line 2: The element <TextBlok> is not supported. Did you mean "TextBlock"?',
  );
  expect(await button(page, "Release").isDisabled()).toBe(true);
  await markup.fill(starter.replace("Objects here", "Units"));
  await see(page.getByRole("main"), "Units: 3");
  await inspectBoth(page, "developer-editor");

  await button(page, "Data").click();
  await page.getByRole("button", { name: /^Values/ }).click();
  await page.getByRole("button", { name: "Copy {Binding Values[NAME]}" }).waitFor();
  await see(page, "ReloadChildListCommand");
  await inspectBoth(page, "developer-data");

  await page.reload();
  await button(page, "ChildArea · draft").click();
  await button(page, "Release").click();
  await button(page, "ChildArea · custom").waitFor();
  expect(readFileSync(join(plant.directory, "templates/ChildArea.xaml"), "utf8")).toContain("Units");
  await go("/objects/hall");
  await see(technician, "Units: 3");

  await page.keyboard.press("F12");
  await button(page, "ContentArea · built-in").waitFor();
  await page.getByText("Items", { exact: true }).click();
  await button(page, "ChildItem · built-in").waitFor();
  await inspectBoth(page, "developer-items");
});

test("the example draws its pumps by a template, and has a profile for rounds", async () => {
  const { page, walkdown } = await example("technician");
  expect(await walkdown.ok("template", "check", "--strict")).toContain("no faults");
  await page.getByRole("button", { name: "Plant", exact: true }).click();
  await browse(page, "Alder Vale Water Works", "Raw water intake", "Low-lift pumping");
  await see(await row(page, "Objects", "Raw water pump 2"), /^Q \d+ m³\/h$/);
  await inspectBoth(page, "example-pumps");

  const here = page.url();
  await page.goto(`${here}&profile=Rounds`);
  await page.waitForURL(here);
  await page.getByRole("searchbox").fill("10-p-102");
  await expect.poll(rowsOf(page)).toEqual(["Raw water pump 2"]);
  await inspectBoth(page, "example-rounds");
  await page.goto(new URL("/device", here).href);
  await see(page, "Other levels load when you open them.");
  expect(await button(page, "Rounds").getAttribute("aria-pressed")).toBe("true");
  await inspectBoth(page, "profiles");
});
