// Usage: node peers.cjs PEER FOLDER COUNT, with the peers on NODE_PATH.
// Compares FOLDER/reference/N.png with FOLDER/test/N.png at the peer's defaults, and prints "ok" or "failed" for each N.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");

// Each says whether the pair passes.
const peers = {
  async pixelmatch(reference, test) {
    const { default: pixelmatch } = await import(pathToFileURL(require.resolve("pixelmatch")));
    const [a, b] = [reference, test].map((path) => require("pngjs").PNG.sync.read(readFileSync(path)));
    return a.width === b.width && a.height === b.height && pixelmatch(a.data, b.data, null, a.width, a.height) === 0;
  },
  async playwright(reference, test) {
    // This is what toHaveScreenshot calls. It is not public, so package.json pins the version.
    const compare = require("playwright-core/lib/coreBundle").utils.getComparator("image/png");
    return compare(readFileSync(test), readFileSync(reference)) === null;
  },
  async odiff(reference, test) {
    const result = await require("odiff-bin").compare(reference, test, join(folder, "diff.png"), { antialiasing: true });
    return result.match;
  },
  async "looks-same"(reference, test) {
    return (await require("looks-same")(reference, test)).equal;
  },
};

const [peer, folder, count] = process.argv.slice(2);

async function main() {
  for (let n = 0; n < Number(count); n++) {
    const passes = await peers[peer](join(folder, "reference", `${n}.png`), join(folder, "test", `${n}.png`));
    console.log(passes ? "ok" : "failed");
  }
}

main();
