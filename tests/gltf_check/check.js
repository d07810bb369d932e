// Prints, as JSON, what the Khronos validator and glTF-Transform each make of a file.
// The validator does not look into instancing, so the second reader expands every instance.
import { readFile } from "node:fs/promises";
import { GLB_BUFFER, Logger, MathUtils, NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS } from "@gltf-transform/extensions";
import validator from "gltf-validator";

function* matricesOf(node) {
  const batch = node.getExtension("EXT_mesh_gpu_instancing");
  if (!batch) {
    yield node.getWorldMatrix();
    return;
  }
  const counts = new Set(batch.listAttributes().map((accessor) => accessor.getCount()));
  if (counts.size !== 1) throw new Error(`${node.getName()}: instance attributes differ in length`);
  for (let i = 0; i < [...counts][0]; i++) {
    const [translation, rotation, scale] = ["TRANSLATION", "ROTATION", "SCALE"].map((name) =>
      batch.getAttribute(name).getElement(i, []),
    );
    if (!(Math.abs(Math.hypot(...rotation) - 1) < 1e-5)) throw new Error("a rotation is not unit");
    yield MathUtils.compose(translation, rotation, scale, []);
  }
}

// How many organs each primitive has, from the records of FLORIGEN_organs.
function countOrgans({ json, resources }) {
  const bytes = resources[json.buffers?.[0].uri ?? GLB_BUFFER];
  const count = (primitive) => {
    const organs = primitive.extensions?.FLORIGEN_organs;
    if (!organs || json.bufferViews[organs.bufferView].extras?.packed) return 0;
    const { byteOffset = 0, byteLength } = json.bufferViews[organs.bufferView];
    const view = new DataView(bytes.buffer, bytes.byteOffset + byteOffset, byteLength);
    return new Set(Array.from({ length: byteLength / 28 }, (_, i) => view.getUint32(28 * i + 4, true))).size;
  };
  return (json.meshes ?? []).map((mesh) => mesh.primitives.map(count));
}

function measure(document, counts) {
  const meshes = document.getRoot().listMeshes();
  const found = { organs: {}, instances: 0, min: [1e9, 1e9, 1e9], max: [-1e9, -1e9, -1e9] };
  for (const node of document.getRoot().listNodes()) {
    const matrices = node.getMesh() ? [...matricesOf(node)] : [];
    if (node.getExtension("EXT_mesh_gpu_instancing")) found.instances += matrices.length;
    for (const [index, primitive] of (node.getMesh()?.listPrimitives() ?? []).entries()) {
      const material = primitive.getMaterial().getName();
      const organs = counts[meshes.indexOf(node.getMesh())][index];
      found.organs[material] = (found.organs[material] ?? 0) + organs * matrices.length;
      const p = primitive.getAttribute("POSITION").getArray();
      for (const m of matrices) {
        for (let i = 0; i < p.length; i += 3) {
          for (let k = 0; k < 3; k++) {
            const value = m[k] * p[i] + m[4 + k] * p[i + 1] + m[8 + k] * p[i + 2] + m[12 + k];
            found.min[k] = Math.min(found.min[k], value);
            found.max[k] = Math.max(found.max[k], value);
          }
        }
      }
    }
  }
  return found;
}

const path = process.argv[2];
const { issues } = await validator.validateBytes(new Uint8Array(await readFile(path)), {
  ignoredIssues: ["IMAGE_NPOT_DIMENSIONS", "UNUSED_OBJECT", "UNSUPPORTED_EXTENSION"],
});
const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).setLogger(new Logger(Logger.Verbosity.ERROR));
const file = await io.readAsJSON(path);
const counts = countOrgans(file);
console.log(JSON.stringify({ issues: issues.messages, ...measure(await io.readJSON(file), counts) }));
