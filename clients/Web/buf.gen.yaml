# Paths are from the repository's root. build.mjs runs this.
version: v2
clean: true
inputs:
  - directory: protos
plugins:
  - local: node_modules/.bin/protoc-gen-es
    out: clients/Web/generated
    opt: target=ts
