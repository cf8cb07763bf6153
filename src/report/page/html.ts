import { type Figure, renderSvg } from "../charts/figure.js";

/** Markup that is safe to place in a page. Anything else is text, and gets escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(toMarkup).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes what is put into it. */
export function html(pieces: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(pieces.map((piece, index) => piece + toMarkup(contents[index])).join(""));
}

/** Vega escapes the text in its figures. */
export async function figureHtml(figure: Figure): Promise<Html> {
  // Hundredths of a pixel are enough, and halve the size of a curve.
  const shorten = (path: string): string => path.replace(/(\.\d\d)\d+/g, "$1");
  return new Html((await renderSvg(figure)).replace(/<path [^>]*>/g, shorten));
}

export function table(rows: readonly (readonly Content[])[], header?: readonly string[]): Html {
  const head = header && html`<tr>${header.map((name) => html`<th scope="col">${name}</th>`)}</tr>`;
  const body = rows.map(
    ([name, ...cells]) => html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`,
  );
  return html`<table>${head}${body}</table>`;
}
