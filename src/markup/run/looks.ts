import { own } from "../../base/collections.ts";

/** CSS, in the names that React takes. */
export type Style = Record<string, string | number | undefined>;

interface Look {
  /** Undefined for a text that is none. */
  read(text: string): Style | undefined;
  example: string;
}

const NUMBER = /^-?(\d+\.?\d*|\.\d+)$/;
const THEME_COLOR = /^var\(--[a-z\d-]+\)$/;

function pixels(text: string): string | undefined {
  return NUMBER.test(text.trim()) ? `${Number(text)}px` : undefined;
}

/** Nothing but a colour gets through, so no template can make the browser load an address. */
function color(text: string): string | undefined {
  const hex = /^-?\d{4,10}$/.test(text) ? `#${(Number(text) >>> 0).toString(16).padStart(8, "0")}` : text.trim();
  // XAML puts the opacity first, and CSS last.
  if (/^#([\da-f]{4}){1,2}$/i.test(hex)) return hex.replace(hex.length === 5 ? /#(.)(.*)/ : /#(..)(.*)/, "#$2$1");
  return /^(#([\da-f]{3}){1,2}|[a-z]+)$/i.test(hex) || THEME_COLOR.test(hex) ? hex : undefined;
}

/** XAML goes round from the left, and CSS from the top. Corners start at the top left in both. */
function sides(text: string, isCorners = false): string | undefined {
  const all = text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map(pixels);
  if (all.includes(undefined) || ![1, 2, 4].includes(all.length)) return undefined;
  return (isCorners ? all : [...all.slice(1), all[0]]).join(" ");
}

function look(css: string, example: string, convert: (text: string) => string | undefined, more: Style = {}): Look {
  return {
    example,
    read(text) {
      const value = convert(text);
      return value === undefined ? undefined : { ...more, [css]: value };
    },
  };
}

function oneOf(css: string, choices: Record<string, string>, otherwise?: typeof pixels): Look {
  const byWord = Object.fromEntries(Object.entries(choices).map(([word, value]) => [word.toLowerCase(), value]));
  const wordOf = (text: string): string =>
    text
      .trim()
      .toLowerCase()
      .replace(/andexpand$/, "");
  return look(css, Object.keys(choices).join(", "), (text) => own(byWord, wordOf(text)) ?? otherwise?.(text));
}

const size = (css: string): Look =>
  look(css, "a number", (text) => (/^(auto|nan|-1)$/i.test(text) ? "auto" : pixels(text)));
const thickness = (css: string, more?: Style): Look => look(css, "one, two or four numbers", sides, more);
const paint = (css: string): Look => look(css, "a name, #RRGGBB or #AARRGGBB", color);

const ALIGNMENTS = { Start: "start", Center: "center", End: "end", Stretch: "stretch", Fill: "stretch" };
const SIDEWAYS = { Left: "start", Right: "end", ...ALIGNMENTS };

/** Star sizes share what is left, `Auto` fits the content, and a number is in pixels. */
export function track(text: string): string | undefined {
  const [, share] = /^\s*(\d*\.?\d*)\*\s*$/.exec(text) ?? [];
  // CSS leaves room unused when the shares add up to less than one.
  if (share !== undefined) return `minmax(0, ${100 * Number(share || 1)}fr)`;
  return /^\s*auto\s*$/i.test(text) ? "auto" : pixels(text);
}

/** The properties that are nothing but a style. */
export const LOOKS: ReadonlyMap<string, Look> = new Map(
  Object.entries({
    Width: size("width"),
    Height: size("height"),
    MinWidth: size("minWidth"),
    MinHeight: size("minHeight"),
    MaxWidth: size("maxWidth"),
    MaxHeight: size("maxHeight"),
    Margin: thickness("margin"),
    Padding: thickness("padding"),
    BorderThickness: thickness("borderWidth", { borderStyle: "solid" }),
    CornerRadius: look("borderRadius", "one or four numbers", (text) => sides(text, true)),
    Background: paint("backgroundColor"),
    Foreground: paint("color"),
    BorderBrush: paint("borderColor"),
    Opacity: look("opacity", "a number from 0 to 1", (text) => (NUMBER.test(text) ? text : undefined)),
    Spacing: size("gap"),
    RowSpacing: size("rowGap"),
    ColumnSpacing: size("columnGap"),
    HorizontalAlignment: oneOf("justifySelf", SIDEWAYS),
    VerticalAlignment: oneOf("alignSelf", { Top: "start", Bottom: "end", ...ALIGNMENTS }),
    TextAlignment: oneOf("textAlign", { ...SIDEWAYS, Justify: "justify" }),
    FontSize: oneOf(
      "fontSize",
      {
        Micro: "12px",
        Caption: "12px",
        Small: "14px",
        Default: "16px",
        Body: "16px",
        Medium: "18px",
        Subtitle: "18px",
        Large: "22px",
        Title: "24px",
        Header: "28px",
      },
      pixels,
    ),
    FontWeight: oneOf("fontWeight", {
      Light: "300",
      SemiLight: "350",
      Normal: "400",
      Medium: "500",
      SemiBold: "600",
      Bold: "700",
      ExtraBold: "800",
      Black: "900",
    }),
    FontStyle: oneOf("fontStyle", { Normal: "normal", Italic: "italic", Oblique: "italic" }),
    FontAttributes: {
      example: "Bold, Italic or None",
      read: (text) => ({
        ...(/bold/i.test(text) && { fontWeight: 700 }),
        ...(/italic/i.test(text) && { fontStyle: "italic" }),
      }),
    },
  } satisfies Record<string, Look>),
);
