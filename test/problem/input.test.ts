import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { ENCODINGS, folder, problemWith, refusal, save } from "./problems.js";

const fixture = (name) => fileURLToPath(new URL(`../fixtures/input/${name}`, import.meta.url));
const PLANE = { "grid.y": [0, 4], "grid.intervals": [5, 4] };
const points = Array.from({ length: 20 }, (_, index) => ({ i: index % 5, j: Math.floor(index / 5) }));
const REAL = points.map(({ i, j }) => 10 * j + i);
const COMPLEX = points.flatMap(({ i, j }) => [10 * j + i, (i - j) / 4]);

const load = (source, settings = PLANE) => problemWith({ ...settings, "initial.u": source });
const valuesOf = async (source, settings = PLANE) =>
  [...new Float64Array((await load(source, settings)).initial.u.buffer)].map((v) => v + 0);
const table = (text) => ({ file: save("table.txt", text) });

describe("files from NumPy and h5py", () => {
  test.each([
    ["complex128.npy", undefined, COMPLEX],
    ["big-endian-complex64.npy", undefined, COMPLEX],
    ["fortran.npy", undefined, COMPLEX],
    ["float32.npy", undefined, REAL],
    ["int64.npy", undefined, REAL],
    ["savetxt-complex.txt", undefined, COMPLEX],
    ["savetxt-real.csv", undefined, REAL],
    ["many.h5", "complex128", COMPLEX],
    ["many.h5", "/complex64", COMPLEX],
    ["many.h5", "group/big_endian", COMPLEX],
    ["many.h5", "gzip", COMPLEX],
    ["many.h5", "float32", REAL],
    ["many.h5", "int16", REAL],
    ["matlab.mat", undefined, COMPLEX],
  ])("%s %s", async (name, dataset, expected) => {
    expect(await valuesOf({ file: fixture(name), dataset })).toEqual(expected);
  });

  test("Fortran order in 3D", async () => {
    const grid = { "grid.y": [0, 1], "grid.z": [0, 1], "grid.intervals": [5, 4, 6] };
    expect(await valuesOf({ file: fixture("fortran-3d.npy") }, grid)).toEqual([...Array(120).keys()]);
  });

  test.each([
    ["transposed.npy", undefined, /shape \(5, 4\).*needs \(4, 5\).*transposed/],
    ["many.h5", "transposed", /shape \(5, 4\).*needs \(4, 5\).*transposed/],
    ["float16.npy", undefined, /not supported. Save it as float64/],
    ["many.h5", "text", /not supported. Save it as float64/],
    ["many.h5", "nan", /index \[2, 3\] is NaN/],
    ["many.h5", "lzf", /lzf.*gzip/],
    ["many.h5", "flaot32", /Did you mean "float32"/],
    ["many.h5", undefined, /say which dataset.*complex128 \(4, 5\)/],
    ["float32.npy", "u", /no datasets/],
    ["absent.npy", undefined, /no such file/],
  ])("refuses %s %s", async (name, dataset, cause) => {
    const message = await refusal(load({ file: fixture(name), dataset }));
    expect(message).toMatch(cause);
    expect(message).toContain(`initial.u: ${fixture(name)}`);
  });

  test("explains missing wall points", async () => {
    const walls = { ...PLANE, "grid.boundary": "dirichlet" };
    expect(await refusal(load({ file: fixture("fortran.npy") }, walls))).toMatch(
      /\(4, 5\).*\(5, 6\).*n \+ 1 with walls/,
    );
  });

  test("refuses a folder, and files that were cut short", async () => {
    expect(await refusal(load({ file: folder }))).toMatch(/folder/);
    const cut = (name, length) => load({ file: save(name, readFileSync(fixture(name)).subarray(0, length)) });
    expect(await refusal(cut("complex128.npy", 200))).toMatch(/cut short/);
    expect(await refusal(cut("complex128.npy", 30))).toMatch(/damaged/);
    expect(await refusal(cut("many.h5", 3000))).toMatch(/truncated.*damaged/);
  });

  test("warns of coordinates that are not the grid's", async () => {
    const source = { file: fixture("matlab.mat") };
    expect((await load(source)).warnings).toEqual([]);
    expect((await load(source, { ...PLANE, "grid.x": [0, 10] })).warnings.join()).toMatch(/from 0 to 4.*from 0 to 8/);
  });

  test("a potential is read into shared memory, and a resume reads nothing", async () => {
    const { equation } = await problemWith({ ...PLANE, "equation.potential": { file: fixture("float32.npy") } });
    expect(equation.potential).toMatchObject({ kind: "array", complex: false, key: "equation.potential" });
    expect(equation.potential.buffer).toBeInstanceOf(SharedArrayBuffer);
    const gone = { ...PLANE, "equation.potential": { file: "gone.npy" }, "initial.u": { file: "gone.h5" } };
    const resumed = await problemWith(gone, { resumed: { arrays: { "equation.potential": equation.potential } } });
    expect(resumed.equation.potential).toBe(equation.potential);
    expect(resumed.initial).toEqual({});
  });
});

describe("text tables", () => {
  const rows = (separator, spell) =>
    [0, 1, 2, 3].map((j) => [0, 1, 2, 3, 4].map((i) => spell(10 * j + i, (i - j) / 4)).join(separator)).join("\n");
  const signed = (im) => (im < 0 ? `${im}` : `+${im}`);
  const comma = (text) => text.replaceAll(".", ",");
  const plain = rows(" ", (re, im) => `${re}${signed(im)}j`);

  test.each(Object.entries(ENCODINGS))("with %s", async (_, encode) => {
    expect(await valuesOf(table(encode(plain)))).toEqual(COMPLEX);
  });

  test.each([
    ["MATLAB's writematrix", rows(",", (re, im) => `${re}${signed(im)}i`)],
    ["MATLAB's display", rows("   ", (re, im) => `${re} ${im < 0 ? "-" : "+"} ${Math.abs(im)}i`)],
    ["old NumPy", rows(" ", (re, im) => ` (${re}+${im}j)`)],
    ["Fortran", rows(" ", (re, im) => `( ${re}.0D+00, ${im})`)],
    ["semicolons and decimal commas", comma(rows(";", (re, im) => `${re}.0${signed(im)}i`))],
    ["tabs and decimal commas", comma(rows("\t", (re, im) => `${re}.0${signed(im)}i`))],
    ["quoted decimal commas", rows(",", (re, im) => comma(`"${re}.0${signed(im)}i"`))],
    ["a title, a header and empty rows", `sep=,\nMy field, 2024\n\na,b,c,d,e\n${plain.replaceAll(" ", ", ")}\n,,,,\n`],
    ["separators at line ends", `% comment\n${plain.replaceAll(" ", ";").replaceAll("\n", ";\n")} # last`],
    [
      "pandas with its index",
      `,0,1,2,3,4\n${plain
        .split("\n")
        .map((line, j) => `${j},${line.replaceAll(" ", ",")}`)
        .join("\n")}`,
    ],
  ])("from %s", async (_, text) => {
    expect(await valuesOf(table(text))).toEqual(COMPLEX);
  });

  const LINE = [0.5, 1, -0.25, 2, 0.75];
  const PAIRS = LINE.flatMap((value, x) => [value, x - 2]);
  const lines = (spell) => LINE.map(spell).join("\n");

  test.each([
    ["a column", lines((u) => u), LINE],
    ["a row", LINE.join(","), LINE],
    ["a column with decimal commas", comma(lines((u) => u.toFixed(2))), LINE],
    ["x and values", `x,u\n${lines((u, x) => `${x},${u}`)}`, LINE],
    ["x and whole values", lines((_, x) => `${x},${x * x}`), [0, 1, 4, 9, 16]],
    ["x and both parts", `# x re im\n${lines((u, x) => `${x} ${u} ${x - 2}`)}`, PAIRS],
    ["named columns in any order, with units", `re,x,im\nV,m,V\n${lines((u, x) => `${u},${x},${x - 2}`)}`, PAIRS],
    ["the imaginary part first", `Im(u);Re(u)\n${lines((u, x) => `${x - 2};${u}`)}`, PAIRS],
  ])("in 1D: %s", async (_, text, expected) => {
    expect(await valuesOf(table(text), {})).toEqual(expected);
    expect((await load(table(text), {})).warnings).toEqual([]);
  });

  test("says so when it takes unnamed columns for real and imaginary parts", async () => {
    const problem = await load(table(lines((u, x) => `${u} ${x - 2}`)), {});
    expect([...new Float64Array(problem.initial.u.buffer)]).toEqual(PAIRS);
    expect(problem.warnings.join()).toMatch(/real and imaginary/);
  });

  test("in 3D the planes follow each other", async () => {
    const grid = { "grid.y": [0, 1], "grid.z": [0, 1], "grid.intervals": [5, 4, 4] };
    expect(await valuesOf(table(Array(4).fill(plain).join("\n\n")), grid)).toEqual(Array(4).fill(COMPLEX).flat());
  });

  test.each([
    ["3,5\n1,5\n2,25\n7,5\n1,5", /line 1.*decimal comma, or two numbers/],
    [lines((u, x) => `${2 * x} ${u}`), /looks like x \(0 to 8\).*\(0 to 4\)/],
    ["1\n2\nthree\n4\n5", /line 3, column 1: "three"/],
    ["nan\n2\n3\n4\n5", /line 1, column 1: "nan" is not a finite/],
    ["1\n2\n3\n4\n1e999", /index \[4\] is Infinity/],
    ["0;1;2\n1;;3", /line 2, column 2: the cell is empty/],
    ["0\t1\t2\n1\t\t3", /line 2 has 2 values, but line 1 has 3/],
    ["#DIV/0!,1,2,3,4", /line 1, column 1: "#DIV/],
    ["1,234;2.5;3;4;5", /thousands/],
    ["1\n2\n3\n4", /\(4, 1\).*\(5\)/],
    ["0 1 2 3\n1 2 3 4", /each row .*\(4\).*\(5\)/],
    ["", /no line holds only numbers/],
    ["PK\x03\x04", /zip file .*damaged/],
  ])("refuses %j", async (text, cause) => {
    expect(await refusal(load(table(text), {}))).toMatch(cause);
  });
});
