// Day or night: as chosen on this device, or else as its system is set.

import { setting } from "../app.js";

export const theme = setting("theme");

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export function applyTheme() {
  const wanted = theme.get() || (systemIsDark.matches ? "night" : "day");
  const { dataset } = document.documentElement;
  if (dataset.theme !== wanted) dataset.theme = wanted;
}
