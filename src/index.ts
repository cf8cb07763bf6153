export { PsigridError } from "./errors.js";
