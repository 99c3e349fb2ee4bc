// The other tools that objmock stands in for, one on each line. All that exists for a tool is in its folder
// here and in runtime/compat.
export { ceedling } from "./ceedling/index.js";
export { cppUMock } from "./cppumock/index.js";
export { cuTest } from "./cutest/index.js";
export { easyMock } from "./easymock/index.js";
export { gMock } from "./gmock/index.js";
export { nala } from "./nala/index.js";
export { narmock } from "./narmock/index.js";
