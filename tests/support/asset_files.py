"""Assets and atlases whose shapes are known exactly."""

import io
import json
import struct
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw


def sheet(material, left, right, near, far, height=0):
    """A rectangle that faces up, with Z up."""
    corners = [(left, near), (right, near), (right, far), (left, far)]
    return material, [(x, y, height) for x, y in corners]


# One is 10 by 4 cm, with two materials.
LEAF = [sheet(0, -0.02, 0.02, 0, 0.06), sheet(1, -0.02, 0.02, 0.06, 0.1)]
# Its wood has 4 cm², and each of its leaves 40.
TWIG = [sheet(0, -0.001, 0.001, 0, 0.2)]
TWIG += [sheet(1, x, x + 0.05, y, y + 0.08) for x in (-0.051, 0.001) for y in (0.02, 0.12)]


def png_of(image):
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()


def asset_tables(*shapes, image=None):
    binary, views, accessors = bytearray(), [], []

    def view(data):
        views.append({"buffer": 0, "byteOffset": len(binary), "byteLength": len(data)})
        binary.extend(data + bytes(-len(data) % 4))
        return len(views) - 1

    def array(values, kind, number):
        entry = {"componentType": number, "count": len(values), "type": kind}
        accessors.append(entry | {"bufferView": view(values.tobytes())})
        return len(accessors) - 1

    def primitive(material, corners):
        y_up = np.array([(x, z, -y) for x, y, z in corners], "<f4")
        uvs = np.array([(0, 1), (1, 1), (1, 0), (0, 0)], "<f4")
        return {
            "attributes": {
                "POSITION": array(y_up, "VEC3", 5126),
                "TEXCOORD_0": array(uvs, "VEC2", 5126),
            },
            "indices": array(np.array([0, 1, 2, 0, 2, 3], "<u2"), "SCALAR", 5123),
            "material": material,
        }

    gltf = {
        "asset": {"version": "2.0"},
        "meshes": [{"primitives": [primitive(*each) for each in shape]} for shape in shapes],
        "nodes": [{"mesh": n, "translation": [n + 1, 2, 3]} for n in range(len(shapes))],
        "scenes": [{"nodes": list(range(len(shapes)))}],
        "materials": [
            {"name": name, "pbrMetallicRoughness": {"baseColorFactor": color, "metallicFactor": 0}}
            for name, color in (("Red", [1, 0, 0, 1]), ("Blue", [0, 0, 1, 1]))
        ],
    }
    if image:
        gltf["images"] = [{"bufferView": view(png_of(image)), "mimeType": "image/png"}]
        gltf["textures"] = [{"source": 0}]
        gltf["materials"][1]["pbrMetallicRoughness"]["baseColorTexture"] = {"index": 0}
        gltf["materials"][1]["alphaMode"] = "MASK"
    tables = {
        "bufferViews": views,
        "accessors": accessors,
        "buffers": [{"byteLength": len(binary)}],
    }
    return gltf | tables, bytes(binary)


def write_glb(path, gltf, binary):
    text = json.dumps(gltf).encode()
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN")
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(body) + len(binary)) + body + binary)
    return path


def write_asset(path, *shapes, image=None):
    return write_glb(path, *asset_tables(*shapes, image=image))


def atlas_of(*turns, ground=(255, 255, 255, 0)):
    """Ellipses of 200 by 100 pixels on stalks, red below and green above; and a speck."""
    leaf = Image.new("RGBA", (320, 320), ground)
    pen = ImageDraw.Draw(leaf)
    pen.rectangle((158, 225, 161, 295), (90, 60, 20))
    pen.ellipse((110, 30, 209, 229), (0, 200, 0))
    pen.pieslice((110, 30, 209, 229), 0, 180, (200, 0, 0))
    atlas = Image.new("RGBA", (320 * len(turns), 320), ground)
    for place, turn in enumerate(turns):
        atlas.paste(leaf.rotate(turn, fillcolor=ground), (320 * place, 0))
    ImageDraw.Draw(atlas).rectangle((2, 2, 9, 9), (0, 0, 0))
    return atlas


if __name__ == "__main__":
    # The sweep's files.
    data = Path(__file__).parents[1] / "data"
    write_asset(data / "twig.glb", TWIG)
    atlas_of(0, 90).save(data / "atlas.png")
    atlas_of(30, 0).getchannel("A").save(data / "mask.png")
