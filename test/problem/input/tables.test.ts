import { appendFileSync, truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { refusal, save } from "../problems.js";
import { complexOn, im, LINE, PLANE, pointsOf, re, read, realOn, SOLID, SQUARE } from "./fields.js";

const from = (text, grid, { key = undefined, dataset = undefined } = {}) =>
  read({ file: save("table.txt", text), dataset }, grid, key);
const quietly = (values) => ({ values: values.map((value) => expect.closeTo(value, 11)), warning: "" });
const float = (value) => value.toFixed(2);
const shuffled = (items) => items.map((_, index) => items[(7 * index + 3) % items.length]);

/** A header, and a line for each point. */
const listed = (header, grid, cells, { separator = ",", order = (lines) => lines } = {}) =>
  [header, ...order(pointsOf(grid).map((point) => cells(point).join(separator)))].join("\n");
const modulus = (point) => Math.hypot(re(point), im(point));
const phase = (point) => Math.atan2(im(point), re(point));

describe.each([
  ["1D", LINE, ["x"]],
  ["2D", PLANE, ["x", "y"]],
  ["3D", SOLID, ["x", "y", "z"]],
])("a line for each point, in %s", (_, grid, axes) => {
  const table = (names, cells, options = {}) =>
    listed([...axes, ...names].join(), grid, (point) => [...axes.map((axis) => point[axis]), ...cells(point)], options);

  test.each([
    [["u"], (p) => [float(re(p))], realOn],
    [["u", "V"], (p) => [re(p), 7], realOn],
    [["V", "psi", "t"], (p) => [7, re(p), 1], realOn],
    [["density", "u"], (p) => [re(p) ** 2, re(p)], realOn],
    [["Im(u)", "|u|^2", "Re(u)", "V"], (p) => [im(p), 1, re(p), 7], complexOn],
    [["V_re", "V_im", "u_re", "u_im"], (p) => [7, 7, re(p), im(p)], complexOn],
    [["amplitude", "phase"], (p) => [modulus(p), phase(p)], complexOn],
    [["arg(u)/pi", "abs(u)"], (p) => [phase(p) / Math.PI, modulus(p)], complexOn],
    [["intensity", "phi (deg)"], (p) => [modulus(p) ** 2, (phase(p) * 180) / Math.PI], complexOn],
    [["re", "im", "note"], (p) => [re(p), im(p), ["", '"checked, by me; twice"', "ok"][p.x % 3]], complexOn],
    [["day", "who", "what", "why", "u"], (p) => ["2024-01-02", "a b", "c", "d", re(p)], realOn],
  ])("headed %j", async (names, cells, valuesOn) => {
    expect(await from(table(names, cells, { order: shuffled }), grid)).toEqual(quietly(valuesOn(grid)));
  });

  test("without a header, in any order of lines and of coordinates", async () => {
    const cells = (point) => [...axes.toReversed().map((axis) => point[axis]), re(point)];
    expect(await from(listed("", grid, cells, { separator: " ", order: shuffled }), grid)).toEqual(
      quietly(realOn(grid)),
    );
  });

  test("one table gives the potential, each component, and the column that dataset names", async () => {
    const text = table(["u", "v", "V", "other"], (p) => [1, re(p), re(p), re(p)]);
    const two = { ...grid, "equation.components": ["u", "v"] };
    expect(await from(text, two, { key: "initial.v" })).toEqual(quietly(realOn(grid)));
    expect(await from(text, grid, { key: "equation.potential" })).toEqual(quietly(realOn(grid)));
    expect(await from(text, grid, { dataset: "other" })).toEqual(quietly(realOn(grid)));
  });

  test.each([[["a", "b"]], [["u", "v"]]])("%j are taken for the two parts, with a warning", async (names) => {
    const text = table(names, (p) => [re(p), im(p)]);
    expect(await from(text, grid)).toEqual({
      values: complexOn(grid),
      warning: expect.stringMatching(/real and imaginary/),
    });
  });

  test("a density alone gives its root, and says so", async () => {
    const text = table(["density"], (p) => [float(re(p) ** 2)]);
    expect(await from(text, grid)).toEqual({ values: realOn(grid), warning: expect.stringMatching(/square root/) });
  });

  test.each([
    [["phase"], /is a phase, with no amplitude/],
    [["a", "b", "c"], /not clear which .* dataset = "a"/],
    [["u", "phase"], /not clear which/],
  ])("refuses %j", async (names, cause) => {
    expect(
      await refusal(
        from(
          table(names, () => names.map(() => 0.5)),
          grid,
        ),
      ),
    ).toMatch(cause);
  });

  test("refuses other points, a point that comes twice, and a cell that cannot be read", async () => {
    const text = table(["u"], (p) => [float(re(p))]);
    expect(await refusal(from(text, { ...grid, "grid.x": [0, 10] }))).toMatch(/looks like x \(0 to 4\).*\(0 to 8\)/);
    expect(await refusal(from(text.replace("\n1,", "\n2,"), grid))).toMatch(/twice/);
    expect(
      await refusal(
        from(
          table(["re", "im"], (p) => [re(p), "1±2"]),
          grid,
        ),
      ),
    ).toMatch(/line 2, .*"1±2"/);
  });
});

describe("pandas", () => {
  const series = (values) => ["0", ...values.map(float)].join("\n");
  const rowsOf = (grid, width = 5) => {
    const cells = realOn(grid).map(float);
    return Array.from({ length: cells.length / width }, (_, row) => cells.slice(width * row, width * (row + 1)).join());
  };
  const framed = (top, rows, labels) => [top, ...rows.map((row, index) => `${labels[index]},${row}`)].join("\n");
  const columns = (count) => [...Array(count).keys()].map((x) => [0, 10, 20, 30].map((y) => float(x + y)).join());

  test.each([
    ["a series", series(realOn(LINE)), LINE],
    ["a frame", ["0,1,2,3,4", ...rowsOf(PLANE)].join("\n"), PLANE],
    ["stacked planes", ["0,1,2,3,4", ...rowsOf(SOLID)].join("\n"), SOLID],
    ["numbered columns of coordinates and values", listed("0,1,2", PLANE, (p) => [p.x, p.y, re(p)].map(float)), PLANE],
    ["a frame with coordinates", framed(",0.0,1.0,2.0,3.0,4.0", rowsOf(PLANE), [0, 1, 2, 3]), PLANE],
    ["the same with tabs", framed(",0.0,1.0,2.0,3.0,4.0", rowsOf(PLANE), [0, 1, 2, 3]).replaceAll(",", "\t"), PLANE],
    ["falling y", framed("y,0.0,1.0,2.0,3.0,4.0", rowsOf(PLANE).reverse(), [3, 2, 1, 0]), PLANE],
    ["x down, by the shape", framed(",0.0,1.0,2.0,3.0", columns(5), [0, 1, 2, 3, 4]), PLANE],
    ["x down, by the corner", framed("x,0.0,1.0,2.0,3.0", columns(4), [0, 1, 2, 3]), SQUARE],
  ])("%s", async (_, text, grid) => {
    expect(await from(text, grid)).toEqual(quietly(realOn(grid)));
  });

  test("refuses a frame with other coordinates", async () => {
    const text = framed(",0.0,2.0,4.0,6.0,8.0", rowsOf(PLANE), [0, 1, 2, 3]);
    expect(await refusal(from(text, PLANE))).toMatch(/first line looks like x \(0 to 8\)/);
  });

  test("says so when its header may have become the value on a wall", async () => {
    const walls = { "grid.boundary": "dirichlet" };
    expect((await from(series([1, 2, 3, 4, 5]), walls)).warning).toMatch(/"0", is read as values.*pandas/);
    const frame = ["0,1,2,3,4", ...rowsOf(PLANE)].join("\n");
    expect((await from(frame, { ...PLANE, "grid.boundary": ["periodic", "neumann"] })).warning).toMatch(/pandas/);
    for (const end of ["0", "1.2e-16"]) expect((await from(`0\n0.5\n0.9\n0.9\n0.5\n${end}`, walls)).warning).toBe("");
  });

  test("does not quietly take a zero for it, in a table that has the far end of a periodic axis", async () => {
    expect(await refusal(from("0\n0.5\n0.9\n0.9\n0.5\n0", LINE))).toMatch(/without the far end/);
    expect((await from("0\n0.5\n0.9\n0.9\n0.5\n1.2e-16", LINE)).warning).toMatch(/a line too many/);
  });
});

test.each([
  ["x and values in two rows", "0.0 1.0 2.0 3.0 4.0\n0 1 2 3 4", realOn],
  ["named rows", "im,0,0.25,0.5,0.75,1\nx,0,1,2,3,4\nre,0,1,2,3,4", complexOn],
  ["R's write.table", listed('"x" "u"', LINE, (p) => [`"${p.x + 1}"`, p.x, re(p)], { separator: " " }), realOn],
  ["notes between blanks", listed("x u note", LINE, (p) => [p.x, re(p), "seen by me"], { separator: " " }), realOn],
  [
    "a row of units",
    listed("x;abs;arg\nm;V;deg", LINE, (p) => [p.x, modulus(p), (phase(p) * 180) / Math.PI], { separator: ";" }),
    complexOn,
  ],
  ["Mathematica's reals", '"0. + 0.*I"\n"1.`16. + 2.5*^-1*I"\n"2 + 0.5 I"\n"3*^0 + 7.5*^-1*I"\n"4 + I"', complexOn],
  ["Mathematica's fractions", "0\t0\n2/2\t1 + I/4\n2\t2 + I/2\n3\t6/2 + (3*I)/4\n4\t4 + I", complexOn],
  ["Julia", "0.0 - 0.0im\n1.0f0 + 2.5f-1im\n2//1 + 1//2*im\n3.0 + 7.5e-1im\n4 + 1im", complexOn],
])("reads %s", async (_, text, valuesOn) => {
  expect(await from(text, LINE)).toEqual(quietly(valuesOn(LINE)));
});

test("a comment that is a sentence names no columns", async () => {
  const text = listed("# amplitude and phase", LINE, (p) => [p.x, re(p), im(p)], { separator: " " });
  expect(await from(text, LINE)).toEqual({
    values: complexOn(LINE),
    warning: expect.stringMatching(/real and imaginary/),
  });
});

test("coordinates are not quietly taken for values that are absent", async () => {
  expect(
    (
      await from(
        listed("x,u", LINE, (p) => [float(p.x), ""]),
        LINE,
      )
    ).warning,
  ).toMatch(/only column is named x/);
  expect(
    await refusal(
      from(
        listed("", LINE, (p) => [float(p.x), "lost"]),
        LINE,
      ),
    ),
  ).toMatch(/"lost" is not a finite/);
});

test("u and v are the parts of a potential too", async () => {
  const text = listed("x,u,v", LINE, (p) => [p.x, re(p), im(p)]);
  expect((await from(text, LINE, { key: "equation.potential" })).values).toEqual(complexOn(LINE));
});

test("a gap between blanks does not let a later cell pass for the value", async () => {
  const text = listed("x u V note", LINE, (p) => [p.x, p.x === 2 ? "" : re(p), 7, "seen"], { separator: " " });
  expect(await refusal(from(text, LINE))).toMatch(/line 4/);
});

test("lines and their ends may be cut by the pieces in which a file is read", async () => {
  for (const shift of [0, 1, 2]) {
    const text = `#${"é".repeat(2 ** 15 - 2)}${"-".repeat(shift)}\r\r\n0.0\r\n1\r\n2\r\nthree\r\n4\r\n`;
    expect(await refusal(from(text, LINE))).toMatch(/line 5, column 1/);
  }
});

describe("a table that is far too large", () => {
  // The zero byte would be refused in other words, if the reader got that far.
  test.each([
    ["lines", "0.125 0.25\n", LINE, /too large for the grid's \(5\) points: it has \d+ lines/],
    ["long lines", `${"0.125 ".repeat(1000)}\n`, PLANE, /too large .* lines/],
    ["values in one line", "0.125,", SOLID, /too large .* line 1/],
  ])("is refused before the end of its %s", async (_, unit, grid, cause) => {
    const file = save("large.txt", unit.repeat(2 ** 21 / unit.length));
    appendFileSync(file, "\0");
    expect(await refusal(read({ file }, grid))).toMatch(cause);
  });

  test("is refused by its size, unread", async () => {
    const file = save("large.txt", "0.5\n".repeat(100));
    truncateSync(file, 2 ** 28 + 1);
    expect(await refusal(read({ file }, LINE))).toMatch(/limit of 256 MiB/);
  });
});
