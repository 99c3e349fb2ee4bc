import { Command } from "commander";
import { defineCc } from "./cc.js";
import { defineCflags } from "./cflags.js";
import { configure, examples, run } from "./command-line.js";
import { defineCutest } from "./cutest.js";
import { defineGenerate } from "./generate.js";
import { defineInit } from "./init.js";
import { defineInspect } from "./inspect.js";
import { defineNala } from "./nala.js";
import { defineNarmock } from "./narmock.js";
import { definePath } from "./path.js";
import { definePrototypes } from "./prototypes.js";
import { defineTest } from "./test.js";
import { defineWrap } from "./wrap.js";

const objmock = configure(new Command("objmock"))
  .description("Mock C functions, static and internal ones too, without editing the source.")
  .addHelpText("after", examples("objmock init demo && cd demo && objmock test"));

defineWrap(objmock.command("wrap"));
defineGenerate(objmock.command("generate"));
defineTest(objmock.command("test"));
defineInit(objmock.command("init"));
defineInspect(objmock.command("inspect"));
definePrototypes(objmock.command("prototypes"));
defineCflags(objmock.command("cflags"));
defineCc(objmock.command("cc"));
definePath(objmock.command("path"));
defineNala(objmock.command("nala"));
defineNarmock(objmock.command("narmock"));
defineCutest(objmock.command("cutest", { hidden: true }));

void run(objmock);
