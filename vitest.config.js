import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // Tests wait for compilers and emulators, so two at a time in each worker keeps the cores busy.
    maxConcurrency: 2,
    maxWorkers: "100%",
    sequence: { concurrent: true },
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
