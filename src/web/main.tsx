import "@mantine/core/styles.css";
import "./ui/app.css";
import { MantineProvider } from "@mantine/core";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { App } from "./app.tsx";
import { Crash } from "./ui/crash.tsx";
import { theme, variables } from "./ui/theme.ts";

const root = document.getElementById("root");
if (!root) throw new Error("The page has no root element.");

createRoot(root).render(
  <StrictMode>
    <MantineProvider theme={theme} cssVariablesResolver={variables} defaultColorScheme="auto">
      <Crash>
        <App />
      </Crash>
    </MantineProvider>
  </StrictMode>,
);
