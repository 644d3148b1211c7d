// Checks rendered manifests against the Kubernetes OpenAPI schemas.
// usage: node validate-manifests.mjs FILE.yaml
import { readFileSync } from "node:fs";
import { parseAllDocuments } from "yaml";

for (const manifest of parseAllDocuments(readFileSync(process.argv[2], "utf8")).map((document) => document.toJS())) {
  const Model = (await import(`kubernetes-models/${manifest.apiVersion}/${manifest.kind}`))[manifest.kind];
  new Model(manifest).validate();
  console.log(`${manifest.kind}/${manifest.metadata.name}`);
}
