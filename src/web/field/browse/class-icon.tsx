import { ThemeIcon } from "@mantine/core";
import {
  IconAlertTriangle,
  IconBolt,
  IconBox,
  IconBuildingFactory2,
  IconChecklist,
  IconClipboardList,
  IconCylinder,
  IconEngine,
  IconFile,
  IconGauge,
  IconMap2,
  IconPropeller,
  IconSitemap,
  IconSteeringWheel,
  type TablerIcon,
} from "@tabler/icons-react";
import type { ReactNode } from "react";
import type { Icon } from "../../../model/definition.ts";

const GLYPHS: Record<Icon, TablerIcon> = {
  object: IconBox,
  site: IconBuildingFactory2,
  area: IconMap2,
  system: IconSitemap,
  pump: IconPropeller,
  motor: IconEngine,
  valve: IconSteeringWheel,
  vessel: IconCylinder,
  instrument: IconGauge,
  electrical: IconBolt,
  package: IconClipboardList,
  task: IconChecklist,
  document: IconFile,
  fault: IconAlertTriangle,
};

export function ClassIcon({ icon, color = "gray" }: { icon: Icon; color?: string }): ReactNode {
  // A newer model may name an icon that this version of the app lacks.
  const Glyph = GLYPHS[icon] ?? IconBox;
  return (
    <ThemeIcon size={44} variant="light" color={color} className="fixed" aria-hidden>
      <Glyph size={26} stroke={1.6} />
    </ThemeIcon>
  );
}
