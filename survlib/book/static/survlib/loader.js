// Starts Pyodide inside a worker, from files that are checked against their sums and kept for the next page.
// The page's worker and JupyterLite's kernel both load this, and so share one copy of each file.
"use strict";

const ordinaryFetch = fetch.bind(self);

class DownloadError extends Error {}

class PythonFiles {
  static CORE = ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm"];

  static async open(lockURL, onProgress = () => {}) {
    const folder = new URL(".", lockURL);
    const lock = await fetch(lockURL, { cache: "no-cache" })
      .then((response) => response.json())
      .catch(() => Promise.reject(new DownloadError(`${lockURL} could not be downloaded.`)));
    // There is no such cache over plain http or in some private windows. The browser's own then has to do.
    const cache = await self.caches?.open(`survlib:${folder.pathname}`).catch(() => null);
    const files = Object.assign(new PythonFiles(), { lock, folder, cache, onProgress });
    files.forgetOutdated().catch(() => {});
    return files;
  }

  pending = new Map();
  expected = 0;
  received = 0;
  storing = Promise.resolve();

  address = (name) => new URL(name, this.lock.files[name].from ?? this.folder).href;
  key = (name) => new URL(this.lock.files[name].sha256, this.folder).href;

  async forgetOutdated() {
    const current = new Set(Object.keys(this.lock.files).map(this.key));
    for (const request of (await this.cache?.keys()) ?? []) if (!current.has(request.url)) this.cache.delete(request);
  }

  async stored(name) {
    const blob = await this.cache?.match(this.key(name)).then((found) => found?.blob()).catch(() => null);
    return blob?.size === this.lock.files[name].size ? blob : null;
  }

  store(name, blob) {
    this.storing = this.storing.then(() => this.cache?.put(this.key(name), new Response(blob))).catch(() => {});
  }

  // Starts a download, or joins one that has begun.
  blob(name) {
    if (!this.pending.has(name)) {
      const blob = this.stored(name).then((found) => found ?? this.download(name));
      this.pending.set(name, blob);
      blob.catch(() => this.pending.delete(name));
    }
    return this.pending.get(name);
  }

  async download(name) {
    const { size, sha256 } = this.lock.files[name];
    // The browser may hold an older or a broken copy under this address, so the second try goes past it.
    for (const cache of ["force-cache", "reload"]) {
      this.expected += size;
      const blob = await this.receive(this.address(name), cache).catch(() => null);
      if (blob && (await hasSum(blob, sha256))) {
        this.store(name, blob);
        return blob;
      }
      if (cache === "reload") throw this.failure(name, blob);
    }
  }

  async receive(address, cache) {
    const response = await ordinaryFetch(address, { cache });
    if (!response.ok) return null;
    const [chunks, reader] = [[], response.body.getReader()];
    for (let chunk; (chunk = (await reader.read()).value); chunks.push(chunk)) {
      this.received += chunk.length;
      this.onProgress(this.received, this.expected);
    }
    return new Blob(chunks);
  }

  failure(name, arrived) {
    const { host } = new URL(this.address(name));
    return new DownloadError(`${name} ${arrived ? "arrived damaged" : "could not be downloaded"} from ${host}.`);
  }

  async startPyodide(options = {}) {
    // Compiling modules takes most of a start, so the build does it if it can.
    const { stdlib = "python_stdlib.zip", packages } = this.lock.compiled ?? {};
    const core = Promise.all([...PythonFiles.CORE, stdlib].map((name) => this.blob(name)));
    const bytecode = packages && this.blob(packages);
    const blobs = await core;
    const scripts = blobs.slice(0, 2).map((blob) => URL.createObjectURL(blob.slice(0, blob.size, "text/javascript")));
    importScripts(...scripts);
    scripts.forEach(URL.revokeObjectURL);
    // Pyodide fetches the rest for itself, and is answered from here.
    const lockFileURL = `${this.folder}pyodide-lock.json`;
    self.fetch = async (request, ...rest) => {
      const address = String(request.url ?? request);
      const name = address.slice(this.folder.href.length);
      if (address === lockFileURL) return new Response(JSON.stringify(this.lock));
      if (!address.startsWith(this.folder) || !this.lock.files[name]) return ordinaryFetch(request, ...rest);
      const type = name.endsWith(".wasm") ? "application/wasm" : "application/zip";
      return new Response(await this.blob(name), { headers: { "Content-Type": type } });
    };
    // The scripts above have put Pyodide's own function in place of the one below.
    const places = { indexURL: this.folder.href, lockFileURL, stdLibURL: this.folder + stdlib };
    const pyodide = await self.loadPyodide({ ...options, ...places });
    if (bytecode) {
      pyodide.unpackArchive(await (await bytecode).arrayBuffer(), "zip", { extractDir: "/bytecode" });
      this.pending.delete(packages);
      pyodide.runPython("__import__('sys').pycache_prefix = '/bytecode'");
    }
    // The notice that matplotlib is listing its fonts is no output of the reader's.
    pyodide.runPython("__import__('logging').getLogger('matplotlib.font_manager').addFilter(lambda r: 'cache' not in r.msg)");
    return pyodide;
  }
}

async function hasSum(blob, sha256) {
  const expected = sha256.match(/../g).map((pair) => parseInt(pair, 16));
  if (crypto.subtle) {
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await blob.arrayBuffer()));
    return digest.every((byte, i) => byte === expected[i]);
  }
  // Over plain http there is no crypto.subtle, but fetch can still check a sum.
  const address = URL.createObjectURL(blob);
  const integrity = `sha256-${btoa(String.fromCharCode(...expected))}`;
  return fetch(address, { integrity }).then(() => true, () => false).finally(() => URL.revokeObjectURL(address));
}

// What JupyterLite calls.
self.loadPyodide = async (options) => (await PythonFiles.open(options.lockFileURL)).startPyodide(options);
