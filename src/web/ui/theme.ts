import { type CSSVariablesResolver, createTheme } from "@mantine/core";

export const theme = createTheme({
  primaryColor: "petrol",
  primaryShade: { light: 7, dark: 6 },
  defaultRadius: "md",
  fontFamily: '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Inter, system-ui, sans-serif',
  respectReducedMotion: true,
  cursorType: "pointer",
  colors: {
    petrol: [
      "#e8f6f8",
      "#d2ecef",
      "#a6d9df",
      "#76c3cd",
      "#55b4c1",
      "#2794a4",
      "#127887",
      "#0b6875",
      "#0b5f6b",
      "#084650",
    ],
  },
  components: {
    Badge: { defaultProps: { variant: "light", tt: "none", radius: "sm" } },
    Modal: {
      defaultProps: { closeButtonProps: { "aria-label": "Close", size: "xl" }, transitionProps: { duration: 100 } },
    },
  },
});

/** Mantine's greys and tints are too faint for sunlight, and for WCAG AA. */
export const variables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    "--mantine-color-dimmed": "#555e66",
    "--mantine-color-placeholder": "#6b747c",
    "--mantine-color-error": "#b42318",
    "--mantine-color-red-light-color": "#a51d14",
    "--mantine-color-green-light-color": "#166329",
    "--mantine-color-yellow-light-color": "#744a00",
    "--mantine-color-blue-light-color": "#14559a",
    "--mantine-color-gray-light-color": "#3f474e",
  },
  dark: {
    "--mantine-color-dimmed": "#aeb3b8",
    "--mantine-color-placeholder": "#9aa0a6",
    "--mantine-color-error": "#ff9b94",
    "--mantine-color-red-light-color": "#ffa8a1",
    "--mantine-color-yellow-light-color": "#ffd866",
    "--mantine-color-green-light-color": "#8ce99a",
  },
});
