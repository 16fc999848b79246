// The spellings and short forms that templates from a Xamarin client use.
import { expect, test } from "vitest";
import { see } from "./support/browser.ts";
import { button } from "./support/field.ts";
import { templatedApp } from "./support/templates.ts";

test("data sources, lists, pickers and command behaviours", async () => {
  const { page, plant, release } = await templatedApp();
  await release(
    {
      "UBIKContentArea.xaml": `
        <ContentView>
          <ContentView.Resources>
            <controls:SfDataSourceExt x:Key="Pumps" ItemsSource="{Binding Children.Items}" Expression="Item.Title.Contains(&quot;pump&quot;)" />
          </ContentView.Resources>
          <StackLayout>
            <controls:PickerExt Title="Spare" ItemsSource="{Binding Children.Items}" ItemDisplayBinding="{Binding Title}"
                                SelectedItem="{Binding Values[SPARE], Mode=TwoWay}" />
            <controls:SfListViewExt ItemsSource="{Binding DisplayItems, Source={StaticResource Pumps}}" HeightRequest="400">
              <controls:SfListViewExt.ItemTemplate><DataTemplate><StackLayout>
                <Label Text="{Binding Title, StringFormat='Pump: {0}'}" />
                <Button Text="{Binding Title, StringFormat='Unfold {0}'}">
                  <Button.Behaviors>
                    <behaviors:EventToCommandBehavior EventName="Clicked" Command="{Binding LoadNextLevelCommand}" />
                    <behaviors:PreventEventBubblingBehavior EventName="Clicked" />
                  </Button.Behaviors>
                </Button>
                <Button Text="{Binding Title, StringFormat='Fold {0}'}" Command="{Binding ClearNextLevelCommand}" />
                <Label Text="{Binding CachedNextLevel.Children.Items[0].Title, StringFormat='Below: {0}'}" />
              </StackLayout></DataTemplate></controls:SfListViewExt.ItemTemplate>
            </controls:SfListViewExt>
          </StackLayout>
        </ContentView>`,
    },
    "/objects/hall",
  );
  await expect
    .poll(() => page.getByText(/^Pump: /).allInnerTexts())
    .toEqual(["Pump: Feed pump", 'Pump: Drain "B" pump']);
  await button(page, "Unfold Feed pump").click();
  await see(page, "Below: Motor");
  await button(page, "Fold Feed pump").click();
  await page.getByText("Below: Motor").waitFor({ state: "detached" });
  await page.getByLabel("Spare").selectOption("Tank");
  await expect.poll(() => plant.valuesOf("hall")).toMatchObject({ SPARE: "c" });
});

test("converters select templates, and a job is copied as a template", async () => {
  const { page, plant, release } = await templatedApp();
  await release(
    {
      "UBIKContentArea.xaml": `
        <ContentView ControlTemplate="{Binding ., Converter={StaticResource ChildAreaTemplateConverter}}" />`,
      "UBIKChildArea.xaml": `
        <Button Text="Keep as a template" Command="{Binding Children.Items[0].ReplicateAsTemplateCommand}" />`,
    },
    "/objects/b",
  );
  await button(page, "Keep as a template").click();
  const services = async () => (await plant.objects()).filter(({ values }) => values.NAME?.startsWith("Service"));
  await expect
    .poll(async () => (await services()).map(({ values }) => !!values.IS_TEMPLATE).sort())
    .toEqual([false, true]);
});
