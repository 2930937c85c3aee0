/** How much room code takes. Known before Monaco is loaded. */

export const DEFAULT_TAB_WIDTH = 8;
/** Most projects that take patches by mail keep their code to this. */
export const WHOLE_COLUMNS = 80;

const CHARACTER_EMS = 0.6;
const NUMBER_COLUMNS = 5;
const SPARE_PIXELS = 16;

export const lineHeightFor = (fontSize: number): number => Math.round(fontSize * 1.68);

const numbersFor = (fontSize: number): number => (NUMBER_COLUMNS + 1) * CHARACTER_EMS * fontSize;

const gutterFor = (fontSize: number): number => lineHeightFor(fontSize) + numbersFor(fontSize) + SPARE_PIXELS;

/** Whether `WHOLE_COLUMNS` fit beside that many margins of line numbers. */
export const fitsWhole = (width: number, fontSize: number, gutters: 1 | 2): boolean =>
  width >=
  (WHOLE_COLUMNS + 1) * CHARACTER_EMS * fontSize + gutterFor(fontSize) + (gutters - 1) * numbersFor(fontSize);

export const fitsSideBySide = (width: number, fontSize: number): boolean => fitsWhole(width / 2, fontSize, 1);
