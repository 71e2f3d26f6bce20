// Small additions to JupyterLite, so that nobody loses work or bytes, or studies a chapter that has been corrected.
"use strict";

(async () => {
  while (!window.jupyterapp) await new Promise((later) => setTimeout(later, 100));
  const app = window.jupyterapp;
  const { commands, shell, serviceManager: { contents } } = app;
  keepUploadsWhole();
  await app.restored;

  const notify = (message, type, options = {}) =>
    commands.execute("apputils:notify", { message, type, options: { autoClose: false, ...options } });

  // JupyterLite reads every text file as UTF-8, which destroys the accents of any other. Such a file is kept as bytes.
  function keepUploadsWhole() {
    const save = contents.save.bind(contents);
    const parts = new Map();
    contents.save = async (path, options) => {
      if (options?.format !== "base64" || !options.name) return save(path, options);
      const { chunk, name, ...whole } = options;
      const bytes = (chunk > 1 || chunk === -1 ? parts.get(path) : "") + atob(options.content);
      if (chunk > 0) return parts.set(path, bytes), { ...options, path };
      parts.delete(path);
      // Without a name to go by, JupyterLite does not take the file for text.
      return save(path, { ...whole, content: btoa(bytes), ...(isUtf8(bytes) && { name }) });
    };
  }

  function isUtf8(bytes) {
    try {
      new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
      return true;
    } catch {
      return false;
    }
  }

  // Saved before a run, which may take the tab down, and after it, since a download is of the saved copy.
  commands.commandExecuted.connect((_, { id, result }) => {
    const context = shell.currentWidget?.context;
    if (!context || !/^(notebook|runmenu):(run|restart-.*run)/.test(id)) return;
    saveInTurn(context);
    const save = () => context.save().catch(() => {});
    Promise.allSettled([save(), result]).then(save);
  });

  // A save that overlaps another takes it for someone else's change, and offers to revert the student's work.
  const savedInTurn = new WeakSet();
  function saveInTurn(context) {
    if (savedInTurn.has(context)) return;
    savedInTurn.add(context);
    const save = context.save.bind(context);
    let last = Promise.resolve();
    context.save = () => (last = last.catch(() => {}).then(() => context.isDisposed || save()));
  }

  // Otherwise the notebook takes the arrow keys from a slider, and jumps to the next heading.
  addEventListener("focusin", ({ target }) => {
    if (target.matches?.("[role=slider]")) target.dataset.lmSuppressShortcuts = "true";
  });

  const editions = JSON.parse(document.querySelector("#jupyter-config-data").textContent).survlibEditions;
  const announced = new WeakSet();

  async function announceNewEdition(widget) {
    if (!editions[widget?.context?.path] || announced.has(widget)) return;
    announced.add(widget);
    await widget.context.ready;
    const { path, model } = widget.context;
    if (model.getMetadata("survlib")?.fingerprint === editions[path]) return;
    const actions = [{ label: "Open the new one, and keep mine", commandId: "survlib:renew", args: { path } }];
    notify(`The book has a newer ${path} than the copy saved in this browser.`, "warning", { actions });
  }

  commands.addCommand("survlib:renew", { execute: ({ path }) => renew(path) });

  async function renew(path) {
    const open = [...shell.widgets("main")].filter((widget) => widget.context?.path === path);
    await open[0]?.context.save();
    const kept = await contents.copy(path, "");
    open.forEach((widget) => widget.dispose());
    // With the saved copy gone, the site's own shows through.
    await contents.delete(path);
    await commands.execute("docmanager:open", { path });
    notify(`Your work is kept as “${kept.path}”.`, "success");
  }

  shell.currentChanged.connect((_, { newValue }) => announceNewEdition(newValue));
  announceNewEdition(shell.currentWidget);

  notify("Your work is kept in this browser only. Download what you must keep or hand in.", "info", { autoClose: 10000 });
  const worker = navigator.serviceWorker?.ready;
  if (!(await Promise.race([worker, new Promise((later) => setTimeout(later, 8000))]))) {
    notify("Python cannot see your own files in a private window or over plain http. The book's data still load.", "warning");
  }
})();
