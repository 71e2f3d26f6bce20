// Starts the site's Pyodide outside a browser and has it compile its modules. bytecode.py sends the job.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

async function main({ folder, wheels, archives }) {
  const { loadPyodide } = require(path.join(folder, "pyodide.js"));
  // With a fixed seed the same sources give the same bytes, which a browser need not fetch again.
  const pyodide = await loadPyodide({ indexURL: folder + path.sep, env: { PYTHONHASHSEED: "0" } });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const wheel of wheels) {
    pyodide.unpackArchive(new Uint8Array(fs.readFileSync(path.join(folder, wheel))), "zip", { extractDir });
  }
  pyodide.runPython("import importlib; importlib.invalidate_caches()");
  const compiler = pyodide.pyimport("survlib.book.inpage.compiler");
  compiler.rehearse();
  fs.writeFileSync(path.join(folder, archives.stdlib), compiler.stdlib_archive().toJs());
  fs.writeFileSync(path.join(folder, archives.packages), compiler.packages_archive().toJs());
}

// The build quotes the last line, so that must be the cause.
process.on("uncaughtException", (error) => {
  console.error(String(error?.message ?? error));
  process.exit(1);
});
main(JSON.parse(fs.readFileSync(0, "utf8")));
