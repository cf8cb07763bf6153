import * as vega from "vega";
import { type Axis, type Config, parse, type Spec, scale, View } from "vega";
import { labelled, type Ticks, withEqualDecimals } from "./ticks.js";

/** A Vega specification. Text from users enters one only as data or as a literal, never as an expression. */
export type Figure = Spec;

export const FONT = "DejaVu Sans";
const FONTS = `${FONT}, Verdana, sans-serif`;
const INK = "#1a1a1a";
const LONGEST_TEXT = 90;

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];

const text = { labelFont: FONTS, titleFont: FONTS, labelColor: INK, titleColor: INK, labelFontSize: 12 } as const;

const STYLE: Config = {
  background: "white",
  padding: 12,
  axis: {
    ...text,
    titleFontSize: 14,
    titleFontWeight: "normal",
    titlePadding: 7,
    labelPadding: 4,
    labelLimit: 0,
    labelSeparation: 8,
    domain: false,
    tickColor: INK,
    tickSize: 4,
    tickRound: false,
    gridColor: "#e6e6e6",
    translate: 0,
  },
  legend: { ...text, labelLimit: 0, titleLimit: 0, rowPadding: 4, titleFontSize: 13, titleFontWeight: "normal" },
  title: {
    font: FONTS,
    subtitleFont: FONTS,
    color: INK,
    fontSize: 15,
    fontWeight: "normal",
    subtitleColor: "#555",
    subtitleFontSize: 12,
    subtitlePadding: 6,
    offset: 10,
    frame: "group",
  },
  text: { font: FONTS, fontSize: 12, fill: INK },
};

/** Without a canvas Vega takes every letter to be 0.8 em wide, which leaves wide gaps beside labels. */
(vega as unknown as { textMetrics: { width: unknown } }).textMetrics.width = (
  { fontSize = 12 }: { fontSize?: number },
  content: unknown,
): number => {
  const widthOf = (letter: string): number =>
    /[ .,:;|()'ijlftr⁰¹²³⁴-⁹⁻]/.test(letter) ? 0.38 : /[A-Zmw−×=+]/.test(letter) ? 0.84 : 0.64;
  return fontSize * [...String(content)].reduce((sum, letter) => sum + widthOf(letter), 0);
};

/** One line of bounded length, without the control characters that XML forbids. */
export function plainText(content: string): string {
  const letters = [...content.replace(/[\s\p{C}]+/gu, " ").trim()];
  return letters.length > LONGEST_TEXT ? `${letters.slice(0, LONGEST_TEXT - 1).join("")}…` : letters.join("");
}

export function heading(title: string, subtitle = ""): Pick<Figure, "title"> {
  const [text, below] = [title, subtitle].map(plainText).filter(Boolean);
  return text ? { title: { text, subtitle: below } } : {};
}

export function linearTicks(domain: readonly number[], length: number, whole = false): Ticks {
  const values: number[] = scale("linear")()
    .domain(domain)
    .ticks(Math.max(3, length / 70));
  return withEqualDecimals(labelled(whole ? values.filter(Number.isInteger) : values));
}

/** For a horizontal axis, where long labels need more room. */
export function ticksAcross(domain: readonly number[], length: number, whole = false): Ticks {
  const fits = ({ labels }: Ticks): boolean =>
    labels.length * (8 * Math.max(...labels.map((label) => label.length)) + 8) <= length;
  const candidates = [1, 0.7, 0.5].map((share) => linearTicks(domain, share * length, whole));
  return candidates.find(fits) ?? candidates[2];
}

export function axis(scaleName: string, orient: Axis["orient"], label: string, { values, labels }: Ticks): Axis {
  // The labels are our own numbers, so they are safe inside an expression.
  const lookUp = `${JSON.stringify(labels)}[indexof(${JSON.stringify(values)}, datum.value)]`;
  const encode = { labels: { update: { text: { signal: lookUp } } } };
  return { scale: scaleName, orient, title: plainText(label), values, labelOverlap: "parity", encode };
}

/** For the title of an axis at the right. */
export const READ_UPWARDS = { titleAngle: -90, titleBaseline: "top" } as const;

/** Figures side by side or one below another, `gap` apart, under one heading. */
export function arrange(figures: readonly Figure[], direction: "x" | "y", gap: number): Figure {
  const [along, across] = direction === "x" ? (["width", "height"] as const) : (["height", "width"] as const);
  let next = 0;
  const marks = figures.map(({ width, height, title, ...content }, index) => {
    const update = { width: { value: width }, height: { value: height }, [direction]: { value: next } };
    next += Number(figures[index][along]) + gap;
    // Grid lines take their length from these.
    const signals = Object.entries({ width, height }).map(([name, value]) => ({ name, value }));
    const caption = title && { title: { ...(title as vega.Title), fontSize: 13, offset: 6, subtitlePadding: 3 } };
    return { ...content, ...caption, type: "group", signals, encode: { update } } as vega.Mark;
  });
  return { [along]: next - gap, [across]: Math.max(...figures.map((figure) => Number(figure[across]))), marks };
}

/** The box around a panel. */
export function frame(width: number, height: number): vega.Mark {
  const update = { width: { value: width }, height: { value: height }, stroke: { value: INK } };
  return { type: "rect", encode: { update } };
}

export async function renderSvg(figure: Figure): Promise<string> {
  const view = new View(parse(figure, { ...STYLE, aria: false } as Config), { renderer: "none" });
  // Vega would only print its errors, and draw the rest.
  const errors: unknown[] = [];
  Object.assign(view, { error: (error: unknown) => errors.push(error) });
  const svg = await view.toSVG();
  view.finalize();
  if (errors.length > 0) throw errors[0];
  return svg;
}
