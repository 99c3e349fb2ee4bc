import type { Command } from "commander";
import { defineNarmock } from "./command.js";

export const narmock = {
  addCommand: (objmock: Command): void => void defineNarmock(objmock.command("narmock")),
};
