// Generates the API's types, and bundles the page into dist/. With --check it fails if dist/ is not current.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../..", import.meta.url));
const dist = join(root, "clients/Web/dist");

/** The licences of the libraries ask that their texts go with every copy. */
function noticesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
    const text = file ? readFileSync(join(root, folder, file), "utf8").replaceAll("\r", "").trim() : "";
    return `${name} ${version}, under ${license}\n\n${text}\n`;
  });
  return notices.join("\n");
}

execFileSync(join(root, "node_modules/.bin/buf"), ["generate", "--template", "clients/Web/buf.gen.yaml"], {
  cwd: root, stdio: "inherit",
});
const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: { page: "clients/Web/src/main.tsx" },
  outdir: dist,
  bundle: true,
  format: "esm",
  target: "es2022",
  minify: true,
  lineLimit: 2000,
  legalComments: "none",
  metafile: true,
  write: false,
});
const bundled = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
const files = [...outputFiles, { path: join(dist, "notices.txt"), text: noticesOf(bundled) }];

for (const { path, text } of files) {
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${relative(root, path)} is not current. Run: npm run build`);
    process.exitCode = 1;
  }
}
