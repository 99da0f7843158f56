// Usage: node pixel_counts.cjs REFERENCE TEST WIDTH HEIGHT, with the peers on NODE_PATH. The files are raw RGBA.
// Prints the count of pixelmatch 7, and its best time in seconds. It runs for half a second, so that Node optimises it.
const { readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");

async function main(reference, test, width, height) {
  const { default: pixelmatch } = await import(pathToFileURL(require.resolve("pixelmatch-7")));
  const [a, b] = [reference, test].map((path) => new Uint8Array(readFileSync(path)));
  let count;
  let best = Infinity;
  for (const end = performance.now() + 500; performance.now() < end; ) {
    const start = performance.now();
    count = pixelmatch(a, b, null, Number(width), Number(height));
    best = Math.min(best, performance.now() - start);
  }
  console.log(count, best / 1000);
}

main(...process.argv.slice(2));
