import { loadPapers, testRows } from "./runner.js";

testRows(await loadPapers(), (row) => row.quick === true);
