import { onTestFinished } from "vitest";

/** For the rest of the current test. */
export function pretendPlatform(value) {
  const real = Object.getOwnPropertyDescriptor(process, "platform");
  Object.defineProperty(process, "platform", { ...real, value });
  onTestFinished(() => void Object.defineProperty(process, "platform", real));
}
