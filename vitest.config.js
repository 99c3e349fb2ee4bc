import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    tags: [
      {
        name: "quick",
        description: "Needs only Node, gcc, binutils and make. `npm run test:quick` runs these.",
      },
    ],
    // Tests wait for compilers and emulators, so two at a time in each worker keeps the cores busy.
    maxConcurrency: 2,
    maxWorkers: "100%",
    sequence: { concurrent: true },
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
