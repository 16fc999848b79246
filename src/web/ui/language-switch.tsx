import { SegmentedControl } from "@mantine/core";
import type { ReactNode } from "react";
import { LANGUAGE, LANGUAGES, type Language, setLanguage, t } from "./language.ts";

export function LanguageSwitch(): ReactNode {
  const data = (Object.keys(LANGUAGES) as Language[]).map((value) => ({
    value,
    label: <span lang={value}>{LANGUAGES[value]}</span>,
  }));
  return (
    <SegmentedControl
      size="lg"
      aria-label={t("Language")}
      styles={{ label: { paddingBlock: 12 } }}
      value={LANGUAGE}
      onChange={setLanguage}
      data={data}
    />
  );
}
