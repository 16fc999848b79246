import type { Selector } from "./subject.ts";

/** Lines are short, so that they fit the editor. */
const withNote = (margin: string, path: string, hint: string): string => `<StackPanel>
  <!-- What the app draws here. Without it,
       ${hint} -->
  <Default />
  <TextBlock Margin="${margin}" FontSize="Small"
    Text="{Binding ${path}}" />
</StackPanel>
`;

const ROW = withNote("16,0,16,10", "MetaDefinition.Label", "all of the row is yours.");
const aroundProperty = (margin: string): string => withNote(margin, "Name", "bind an input to Value, Mode=TwoWay.");

const CHILD_AREA = `<Grid RowDefinitions="Auto, *">
  <TextBlock Margin="16,10" FontWeight="SemiBold"
    Text="{Binding Children.Items.Count,
           StringFormat='Objects here: {0}'}" />

  <!-- The built-in list. For one of your own:
       <ListView Grid.Row="1"
         ItemsSource="{Binding Children.Items}" /> -->
  <Default Grid.Row="1" />
</Grid>
`;

const CONTENT_AREA = `<Grid RowDefinitions="Auto, *">
  <TextBlock Margin="16,10" FontWeight="SemiBold"
    Text="{Binding Title}" />

  <!-- The built-in tabs. Their parts are <ChildList />,
       <Details />, <DocumentList /> and <History />. -->
  <Default Grid.Row="1" />
</Grid>
`;

const TITLED = `<TextBlock Padding="16,12" FontWeight="SemiBold"
  Text="{Binding Title}" />
`;

const SPOT = `<Border CornerRadius="4"
  Background="{StaticResource AccentBackgroundColor}">
  <TextBlock Text="{Binding Title}" FontSize="Small"
    HorizontalAlignment="Center"
    VerticalAlignment="Center" />
</Border>
`;

/** Markup that works as it is, and shows where to go on. */
export const STARTERS: Record<Selector, string> = {
  childItem: ROW,
  rootItem: ROW,
  childArea: CHILD_AREA,
  contentArea: CONTENT_AREA,
  propertyItem: aroundProperty("16,0,16,10"),
  taskProperty: aroundProperty("0,4,0,0"),
  editor: aroundProperty("0,8,0,0"),
  indicators: "<Default />\n",
  hotSpot: SPOT,
  profileItem: TITLED,
};
