/**
 * Each string lists spellings of one thing, separated by spaces. For a property the first is its own name, by which
 * the rest of the code knows it.
 */
interface Spec {
  tags: string;
  properties?: string[];
  /** The property that text, or with `nests` any element, between the tags stands for. */
  content?: string;
  nests?: true;
  /** It takes room on the screen, and so has the properties of `VISUAL`. */
  isVisual?: true;
}

const VISUAL = [
  "DataContext BindingContext",
  "IsVisible Visibility",
  "IsEnabled",
  "Width WidthRequest",
  "Height HeightRequest",
  "MinWidth MinimumWidthRequest",
  "MinHeight MinimumHeightRequest",
  "MaxWidth MaximumWidthRequest",
  "MaxHeight MaximumHeightRequest",
  "Margin",
  "Padding",
  "HorizontalAlignment HorizontalOptions",
  "VerticalAlignment VerticalOptions",
  "Background BackgroundColor",
  "Foreground TextColor",
  "BorderBrush BorderColor Stroke",
  "BorderThickness BorderWidth StrokeThickness",
  "CornerRadius",
  "Opacity",
  "FontSize",
  "FontWeight",
  "FontStyle",
  "FontAttributes",
  "TextAlignment HorizontalTextAlignment",
  "Grid.Row",
  "Grid.Column",
  "Grid.RowSpan",
  "Grid.ColumnSpan",
  "AutomationProperties.Name SemanticProperties.Description ToolTipService.ToolTip",
  "Behaviors GestureRecognizers",
  "Triggers",
  "Resources",
  "Style",
  "Tag ClassId",
];

/** They tune a platform's own controls, and mean nothing here. */
const PASSED_OVER = new Set(
  `AutoFitMode AutomationId CachingStrategy ClearButtonVisibility FontFamily HasShadow HasUnevenRows
  HorizontalContentAlignment HorizontalScrollBarVisibility HorizontalScrollMode InputScope InputTransparent
  IsClippedToBounds IsHitTestVisible IsItemClickEnabled IsSpellCheckEnabled IsTabStop IsTextSelectionEnabled
  ItemContainerStyle ItemSize ItemSpacing ItemsPanel Keyboard PlaceholderColor QueryIcon ReturnType RowHeight
  SelectionMode SeparatorVisibility Stretch Aspect TabIndex TargetType TextMemberPath Unloaded VerticalContentAlignment
  VerticalScrollBarVisibility VerticalScrollMode VerticalTextAlignment Wrap ZoomMode`.split(/\s+/),
);

const COMMAND = ["Command", "CommandParameter"];
const FIELD = ["Header Title", "Placeholder PlaceholderText"];
const ITEMS = ["ItemsSource", "ItemTemplate ItemTemplateSelector", "DisplayMemberPath ItemDisplayBinding"];

const SPECS = {
  grid: {
    tags: "Grid",
    isVisual: true,
    properties: ["RowDefinitions", "ColumnDefinitions", "RowSpacing", "ColumnSpacing"],
  },
  stack: {
    tags: "StackPanel StackLayout VerticalStackLayout HorizontalStackLayout WrapPanel FlexLayout",
    isVisual: true,
    properties: [
      "Orientation Direction",
      "Spacing",
      "ItemsSource BindableLayout.ItemsSource",
      "ItemTemplate BindableLayout.ItemTemplate BindableLayout.ItemTemplateSelector",
    ],
  },
  box: { tags: "Border Frame Viewbox ViewCell", isVisual: true },
  scroll: { tags: "ScrollViewer ScrollView", isVisual: true },
  content: {
    tags: "ContentControl ContentPresenter ContentView UserControl Page ContentPage",
    isVisual: true,
    content: "Content",
    properties: ["Content", "ContentTemplate ContentTemplateSelector ControlTemplate Template"],
  },
  expander: { tags: "Expander", isVisual: true, properties: ["Header", "Value IsExpanded"] },
  shape: { tags: "Rectangle BoxView Ellipse", isVisual: true, properties: ["Background Fill Color"] },
  text: {
    tags: "TextBlock Label Run Span Bold Italic LineBreak FormattedString",
    isVisual: true,
    content: "Text",
    properties: ["Text", "MaxLines", "TextWrapping LineBreakMode TextTrimming"],
  },
  image: { tags: "Image", isVisual: true, properties: ["Source"] },
  progress: { tags: "ProgressBar", isVisual: true, properties: ["Value", "Progress", "Minimum", "Maximum"] },
  busy: { tags: "ProgressRing ActivityIndicator", isVisual: true, properties: ["IsActive IsRunning"] },
  input: {
    tags: "TextBox Entry Editor NumberBox SearchBar AutoSuggestBox",
    isVisual: true,
    content: "Value",
    properties: [
      "Value Text",
      "IsReadOnly",
      "MaxLength",
      "AcceptsReturn",
      "TextWrapping",
      "Command SearchCommand ReturnCommand",
      "CommandParameter SearchCommandParameter ReturnCommandParameter",
      ...FIELD,
      ...ITEMS,
    ],
  },
  check: {
    tags: "CheckBox ToggleSwitch Switch ToggleButton",
    isVisual: true,
    content: "Header",
    properties: ["Value IsChecked IsOn IsToggled", "Header Content Text", "OnContent", "OffContent", ...COMMAND],
  },
  slider: { tags: "Slider", isVisual: true, properties: ["Value", "Minimum", "Maximum", "StepFrequency", "Header"] },
  date: {
    tags: "DatePicker CalendarDatePicker",
    isVisual: true,
    properties: [
      "Value Date SelectedDate Text",
      "Format DateFormat",
      "MinDate MinimumDate",
      "MaxDate MaximumDate",
      ...FIELD,
    ],
  },
  picker: {
    tags: "ComboBox ComboBoxExt Picker PickerExt",
    isVisual: true,
    content: "Items",
    nests: true,
    properties: [
      "Items",
      "SelectedItem",
      "SelectedIndex",
      "SelectedValue SelectedValueExt",
      "SelectedValuePath",
      "Command SelectionChangedCommand",
      "CommandParameter SelectionChangedCommandParameter",
      ...FIELD,
      ...ITEMS,
    ],
  },
  button: {
    tags: "Button HyperlinkButton AppBarButton",
    isVisual: true,
    content: "Text",
    properties: ["Text Content Label", ...COMMAND],
  },
  list: {
    tags: "ListView SelectionBoundListView SfListViewExt SfListView CollectionView ListBox GridView ItemsControl ItemsRepeater",
    isVisual: true,
    properties: ["Header HeaderTemplate", "Footer FooterTemplate", "EmptyView", "SelectedItem", ...ITEMS],
  },
  part: {
    tags: "Default ObjectRow ObjectIcon Indicators ChildList Details DocumentList History ObjectActions PropertyRow PropertyEditor",
    isVisual: true,
    properties: ["Property"],
  },

  template: { tags: "DataTemplate ControlTemplate", properties: ["Resources"] },
  dictionary: { tags: "ResourceDictionary", content: "Resources", nests: true, properties: ["Resources"] },
  track: { tags: "RowDefinition ColumnDefinition", properties: ["Size Height Width"] },
  constant: {
    tags: "String Double Int32 Boolean Color SolidColorBrush Thickness CornerRadius ComboBoxItem Array",
    content: "Value",
    properties: ["Value Color Content", "Type"],
  },
  style: { tags: "Style", properties: ["TargetType", "BasedOn"] },
  setter: { tags: "Setter", content: "Value", properties: ["Property", "Value"] },
  trigger: { tags: "DataTrigger", properties: ["Binding", "Value"] },
  evaluation: { tags: "EvalExpression", properties: ["Expression", "Context"] },
  parameter: { tags: "EvalExpressionParameter KeyValueParameter", properties: ["Name Key", "Value"] },
  pairs: { tags: "KeyValueList" },
  view: { tags: "ListCollectionView SfDataSourceExt", properties: ["Expression", "ItemsSource"] },
  selector: {
    tags: `ChildItemTemplateSelector RootItemTemplateSelector ChildAreaTemplateSelector ContentAreaTemplateSelector
      PropertyDirectItemTemplateSelector TaskPropertyTemplateSelector PropertyEditorItemTemplateSelector
      HotSpotTemplateSelector ProfileItemTemplateSelector ComboBoxItemTemplateSelector`,
    properties: [
      "Suffix",
      "ChildItemTemplate",
      "TaskItemTemplate",
      "ProjectItemTemplate",
      "DropDownItemTemplate",
      "ComboBoxSectionItemTemplate",
    ],
  },
  /** Its tags are the names in `converters.ts`. */
  converter: { tags: "" },
  behavior: {
    tags: `EventTriggerBehavior EventHandlerBehavior EventToCommandBehavior AutoSuggestBoxInputBehavior
      PreventEventBubblingBehavior TapGestureRecognizer`,
    properties: ["EventName", ...COMMAND],
  },
  action: {
    tags: "InvokeCommandAction InvokeMethodAction CallMethodAction ChangePropertyAction",
    properties: ["TargetObject", "MethodName", "PropertyName", "Value", ...COMMAND],
  },
} satisfies Record<string, Spec>;

export type Kind = keyof typeof SPECS;

const words = (text: string): string[] => text.split(/\s+/).filter(Boolean);
const KINDS = Object.keys(SPECS) as Kind[];

export const KIND_BY_TAG: ReadonlyMap<string, Kind> = new Map(
  KINDS.flatMap((kind) => words(SPECS[kind].tags).map((tag): [string, Kind] => [tag, kind])),
);

export function specOf(kind: Kind): Spec {
  return SPECS[kind];
}

const SPELLINGS = new Map(
  KINDS.map((kind) => {
    const { isVisual, properties = [] } = specOf(kind);
    const lists = [...(isVisual ? VISUAL : []), ...properties].map(words);
    return [kind, new Map(lists.flatMap((list) => list.map((spelling) => [spelling, list[0] ?? spelling])))];
  }),
);

/** A property's own name, by any of its spellings. */
export function propertyNamed(kind: Kind, spelling: string): string | undefined {
  return SPELLINGS.get(kind)?.get(spelling);
}

export function spellingsOf(kind: Kind): Iterable<string> {
  return SPELLINGS.get(kind)?.keys() ?? [];
}

/** Also by the last part, as in `ScrollViewer.VerticalScrollMode`. */
export function isPassedOver(spelling: string): boolean {
  return PASSED_OVER.has(spelling.slice(spelling.lastIndexOf(".") + 1));
}

/** In Xamarin's spelling an input's binding is two-way unless it says otherwise. These show which spelling a file has. */
export const XAMARIN_TAGS = words(
  "Label Entry Editor SearchBar Switch Picker PickerExt StackLayout VerticalStackLayout HorizontalStackLayout FlexLayout ContentView ContentPage Frame ScrollView SfListViewExt CollectionView",
);
export const UWP_INPUTS = words(
  "TextBox AutoSuggestBox NumberBox ToggleSwitch ToggleButton ComboBox ComboBoxExt CalendarDatePicker",
);
