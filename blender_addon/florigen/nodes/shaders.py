"""The node groups that all plants share. formats/README.md says what they must do."""

from collections.abc import Mapping

import bpy

from .graph import Controls, Graph, Source, shader_group

_MILLIMETRE = 0.001

_BLADE_CONTROLS: Controls = {
    "Color": (0.05, 0.1, 0.01),
    "Transmission": (0.06, 0.12, 0.0),
    "Underside": 0.3,
    "Pale Veins": 0.0,
    "Roughness": 0.45,
    "Gloss": 1.0,
    "Heights": (0.0, 0.0, 1.0),
    "Relief": 1.0,
    "Wear Map": (1.0, 0.5, 0.0),
    "Wear": 0.0,
    "Spot Color": (0.07, 0.035, 0.012),
    "Dryness": 0.0,
}

_PETAL_CONTROLS: Controls = {
    "Color": (0.85, 0.82, 0.8),
    "Outer Color": (0.85, 0.82, 0.8),
    "Transmission": (0.8, 0.75, 0.7),
    "Translucency": 0.38,
    "Roughness": 0.55,
    "Sheen": 0.2,
    "Heights": (0.0, 1.0, 1.0),
    "Relief": 1.0,
    "Stage": 1.0,
    "Bud Color": (0.25, 0.38, 0.08),
    "Bud Tint": 0.7,
    "Withered Color": (0.85, 0.7, 0.5),
}

_BARK_CONTROLS: Controls = {
    "Young Color": (0.09, 0.06, 0.03),
    "Young Depth": 0.0,
    "Mature Color": (0.2, 0.15, 0.1),
    "Old Color": (0.13, 0.11, 0.09),
    "Masks": (1.0, 0.7, 1.0),
    "Old Roughness": 0.9,
    "Heights": (0.0, 0.0, 0.4),
    "Relief": 1.0,
    "Maturity": 1.0,
    "Fissuring": 0.0,
    "Damp": 0.0,
    "Moss": 0.0,
    "Moss Color": (0.06, 0.085, 0.012),
    "Lichen": 0.0,
    "Lichen Color": (0.27, 0.3, 0.24),
}

_FLESH_CONTROLS: Controls = {
    "Color": (0.2, 0.33, 0.06),
    "Pattern": (1.0, 1.0, 1.0),
    "Fading": 0.0,
    "Roughness": 0.3,
    "Depth": 0.002,
}

_HAIR_CONTROLS: Controls = {
    "Color": (0.9, 0.92, 0.82),
    "Roughness": 0.42,
    "IOR": 1.45,
    "Frost": 0.2,
}
_ASSET_CONTROLS: Controls = {
    "Color": (0.8, 0.8, 0.8),
    "Alpha": 1.0,
    "Roughness": 0.5,
    "Metallic": 0.0,
    "Normal Map": (0.5, 0.5, 1.0),
    "Relief": 0.0,
    "Translucency": 0.0,
}


def _metre(graph: Graph) -> Source:
    """A metre in the scene's units, in which Blender's shaders measure."""
    lookup = {"attribute_type": "VIEW_LAYER", "attribute_name": "unit_settings.scale_length"}
    unit = graph.node("ShaderNodeAttribute", None, **lookup).outputs["Fac"]
    # An engine that cannot look it up gives 0.
    return graph.divide(1, graph.add(unit, graph.math("LESS_THAN", unit, 1e-9)))


def _bump(graph: Graph, millimetres: Source, relief: Source) -> Source:
    distance = graph.multiply(graph.multiply(relief, _MILLIMETRE), _metre(graph))
    return graph.value("ShaderNodeBump", {"Height": millimetres, "Distance": distance})


def _past(graph: Graph, value: Source, threshold: Source, softness: float) -> Source:
    return graph.smoothstep(-softness, softness, graph.subtract(value, threshold))


def _scattering(graph: Graph, color: Source, depth: Source, share: Source) -> dict[str, Source]:
    """Subsurface scattering. At a depth of 0, Cycles optimises it away."""
    weight = graph.multiply(graph.math("GREATER_THAN", depth, 0), share)
    return {
        "Subsurface Weight": graph.multiply(weight, 0.75),
        "Subsurface Radius": graph.mix_color(0.6, (1, 1, 1), graph.vector_math("NORMALIZE", color)),
        "Subsurface Scale": graph.multiply(depth, _metre(graph)),
    }


def _blade(graph: Graph, controls: Mapping[str, Source]) -> Source:
    beneath = graph.node("ShaderNodeNewGeometry").outputs["Backfacing"]
    height, vein, lateness = graph.channels(controls["Heights"])
    spot_from, mottle, blotch = graph.channels(controls["Wear Map"])
    # What turns first in autumn also dries first in summer: the margin, between the veins.
    scorch_from = graph.multiply_add(lateness, 2.6, graph.multiply_add(blotch, 1.3, -0.5))
    spot_from = graph.minimum(spot_from, graph.maximum(scorch_from, 0.35))
    spot = _past(graph, controls["Wear"], spot_from, 0.05)
    halo = graph.smoothstep(-0.35, 0.1, graph.subtract(controls["Wear"], spot_from))
    tint = graph.mix_color(mottle, (0.72, 0.84, 0.9), (1.28, 1.16, 1.1))
    tint = graph.mix_color(halo, tint, (2.0, 1.15, 0.8))

    def worn(color: Source, spot_share: float = 1) -> Source:
        tinted = graph.mix_color(1, color, tint, "MULTIPLY")
        dead = graph.mix_color(spot_share, (0, 0, 0), controls["Spot Color"])
        return graph.mix_color(spot, tinted, dead)

    rib = graph.multiply(graph.multiply(vein, vein), controls["Pale Veins"])
    rib = graph.mix(controls["Dryness"], rib, 0)
    color = graph.mix_color(rib, worn(controls["Color"]), (0.3, 0.36, 0.1))
    # The veins stand out beneath, and are paler still.
    paleness = graph.multiply(beneath, controls["Underside"])
    paleness = graph.multiply(paleness, graph.mix(controls["Dryness"], 1, 0.3))
    paleness = graph.multiply(paleness, graph.multiply_add(vein, 1.2, 1))
    side = graph.multiply_add(beneath, -2, 1)
    normal = _bump(graph, graph.multiply(height, side), controls["Relief"])
    specular = graph.multiply(controls["Gloss"], graph.mix(controls["Dryness"], 0.5, 0.15))
    inputs = {
        "Base Color": graph.mix_color(paleness, color, (0.22, 0.27, 0.19)),
        "Roughness": graph.mix(graph.maximum(beneath, spot), controls["Roughness"], 0.7),
        "IOR": 1.42,
        "Specular IOR Level": specular,
        "Normal": normal,
    }
    reflection = graph.value("ShaderNodeBsdfPrincipled", inputs)
    through = worn(controls["Transmission"], 0.35)
    glow = graph.value("ShaderNodeBsdfTranslucent", {"Color": through, "Normal": normal})
    # Both lobes are measured shares of the light. A mix would halve them.
    return graph.add_shaders(reflection, glow)


def _petal(graph: Graph, controls: Mapping[str, Source]) -> Source:
    outside = graph.node("ShaderNodeNewGeometry").outputs["Backfacing"]
    height, ageing, thinness = graph.channels(controls["Heights"])
    youth = graph.subtract(1, graph.smoothstep(0.08, 0.6, controls["Stage"]))
    youth = graph.multiply(graph.multiply(youth, ageing), controls["Bud Tint"])
    withering = graph.multiply(graph.smoothstep(1, 1.6, controls["Stage"]), ageing)

    def aged(color: Source, share: Source) -> Source:
        color = graph.mix_color(youth, color, controls["Bud Color"])
        color = graph.mix_color(withering, color, controls["Withered Color"], "MULTIPLY")
        return graph.mix_color(share, (0, 0, 0), color)

    color = graph.mix_color(outside, controls["Color"], controls["Outer Color"])
    passing = graph.multiply(thinness, controls["Translucency"])
    side = graph.multiply_add(outside, -2, 1)
    normal = _bump(graph, graph.multiply(height, side), controls["Relief"])
    inputs = {
        "Base Color": aged(color, graph.subtract(1, passing)),
        "Roughness": graph.mix(thinness, 0.65, controls["Roughness"]),
        "IOR": 1.36,
        "Sheen Weight": graph.multiply(controls["Sheen"], ageing),
        "Sheen Roughness": 0.4,
        "Sheen Tint": graph.mix_color(0.3, color, (1, 1, 1)),
        "Normal": normal,
    }
    reflection = graph.value("ShaderNodeBsdfPrincipled", inputs)
    through = aged(controls["Transmission"], controls["Translucency"])
    glow = graph.value("ShaderNodeBsdfTranslucent", {"Color": through, "Normal": normal})
    return graph.add_shaders(reflection, glow)


def _streaks(graph: Graph) -> Source:
    """From 0 to 1, in lines that run along a stem."""
    chart = graph.node("ShaderNodeTexCoord").outputs["UV"]
    place = graph.vector_math("MULTIPLY", chart, (170, 26, 0))
    inputs = {"Vector": place, "Scale": 1, "Detail": 2, "Roughness": 0.75, "Lacunarity": 2.7}
    noise = graph.value("ShaderNodeTexNoise", inputs, noise_dimensions="2D")
    return graph.smoothstep(0.25, 0.75, noise)


def _bark(graph: Graph, controls: Mapping[str, Source]) -> Source:
    skin, cork, opens_at = graph.channels(controls["Heights"])
    lichen_from, roughness, moss_from = graph.channels(controls["Masks"])
    maturity, fissuring = controls["Maturity"], controls["Fissuring"]
    cracked = _past(graph, fissuring, opens_at, 0.04)
    # Twigs keep a trace of the pattern, and so are not flat.
    grain = graph.multiply_add(skin, 0.35, 1)
    young = graph.vector_math("MULTIPLY", controls["Young Color"], grain)
    streaks = _streaks(graph)
    tint = graph.mix_color(streaks, (0.68, 0.74, 0.72), (1.34, 1.25, 1.3))
    young = graph.mix_color(1, young, tint, "MULTIPLY")
    color = graph.mix_color(maturity, young, controls["Mature Color"])
    color = graph.mix_color(cracked, color, controls["Old Color"])
    height = graph.mix(maturity, graph.multiply(graph.add(skin, streaks), 0.2), skin)
    height = graph.mix(cracked, height, graph.multiply(cork, fissuring))

    algae = graph.mix_color(controls["Damp"], (1, 1, 1), (0.45, 0.56, 0.4))
    color = graph.mix_color(1, color, algae, "MULTIPLY")
    # Lichen keeps to the ridges.
    exposed = graph.mix(cracked, 1, graph.smoothstep(-7, -1.5, cork))
    cover = graph.multiply(controls["Lichen"], graph.add(controls["Damp"], 0.25))
    lichen = graph.multiply(_past(graph, cover, lichen_from, 0.07), exposed)
    lichen = graph.multiply(lichen, graph.smoothstep(0, 0.1, cover))
    color = graph.mix_color(graph.multiply(lichen, 0.8), color, controls["Lichen Color"])
    cover = graph.multiply(graph.multiply(controls["Moss"], controls["Damp"]), 1.4)
    moss = graph.multiply(_past(graph, cover, moss_from, 0.1), graph.smoothstep(0, 0.1, cover))
    shade = graph.smoothstep(0.15, 0.85, moss_from)
    fur = graph.mix_color(shade, (1.7, 1.5, 1.2), (0.35, 0.4, 0.5))
    moss_color = graph.mix_color(1, controls["Moss Color"], fur, "MULTIPLY")
    color = graph.mix_color(moss, color, moss_color)

    roughness = graph.mix(cracked, graph.mix(maturity, 0.6, roughness), controls["Old Roughness"])
    inputs = {
        "Base Color": color,
        "Roughness": graph.mix(graph.maximum(moss, lichen), roughness, 1),
        "Specular IOR Level": graph.mix(graph.maximum(moss, cracked), 0.35, 0.1),
        "Normal": _bump(graph, height, controls["Relief"]),
        **_scattering(graph, color, controls["Young Depth"], graph.mix(maturity, 1, 0)),
    }
    return graph.value("ShaderNodeBsdfPrincipled", inputs, subsurface_method="BURLEY")


def _flesh(graph: Graph, controls: Mapping[str, Source]) -> Source:
    # A trace of the pattern stays, so that a ripe skin is not flat.
    shown = graph.multiply_add(controls["Fading"], -0.97, 1)
    color = graph.mix_color(shown, controls["Color"], controls["Pattern"], "MULTIPLY")
    place = graph.node("ShaderNodeNewGeometry").outputs["Position"]
    scale = graph.divide(130, _metre(graph))
    noise = {"Vector": place, "Scale": scale, "Detail": 4, "Roughness": 0.7}
    dust = graph.value("ShaderNodeTexNoise", noise)
    inputs = {
        "Base Color": color,
        "Roughness": graph.multiply(controls["Roughness"], graph.add(dust, 0.5)),
        "IOR": 1.42,
        **_scattering(graph, color, controls["Depth"], 1),
    }
    return graph.value("ShaderNodeBsdfPrincipled", inputs, subsurface_method="BURLEY")


def _hair(graph: Graph, controls: Mapping[str, Source]) -> Source:
    """A clear fibre, which bends light forwards and so shines when it is lit from behind."""
    color = controls["Color"]
    inputs = {
        "Color": color,
        "Roughness": controls["Roughness"],
        "Radial Roughness": 0.55,
        "IOR": controls["IOR"],
        "Offset": 0,
    }
    fibre = graph.value("ShaderNodeBsdfHairPrincipled", inputs, parametrization="COLOR")
    # Its cell walls scatter some light, by which it shows from the front too.
    glow = graph.value("ShaderNodeBsdfTranslucent", {"Color": color})
    frost = graph.mix_shaders(0.5, graph.diffuse(color), glow)
    return graph.mix_shaders(controls["Frost"], fibre, frost)


def _asset(graph: Graph, controls: Mapping[str, Source]) -> Source:
    bumps = {"Color": controls["Normal Map"], "Strength": controls["Relief"]}
    inputs = {key: controls[key] for key in ("Roughness", "Metallic")}
    inputs |= {"Base Color": controls["Color"], "Normal": graph.value("ShaderNodeNormalMap", bumps)}
    # Of the light that is not reflected, so that a white petal gives back no more than it gets.
    rest = graph.mix_color(1, (1, 1, 1), controls["Color"], "SUBTRACT")
    through = graph.mix_color(1, controls["Color"], rest, "MULTIPLY")
    through = graph.mix_color(controls["Translucency"], (0, 0, 0), through)
    glow = graph.value("ShaderNodeBsdfTranslucent", {"Color": through})
    surface = graph.add_shaders(graph.value("ShaderNodeBsdfPrincipled", inputs), glow)
    return graph.mix_shaders(controls["Alpha"], graph.value("ShaderNodeBsdfTransparent"), surface)


_SURFACES = {
    "asset": (_ASSET_CONTROLS, _asset),
    "flesh": (_FLESH_CONTROLS, _flesh),
    "hair": (_HAIR_CONTROLS, _hair),
    "blade": (_BLADE_CONTROLS, _blade),
    "petal": (_PETAL_CONTROLS, _petal),
    "bark": (_BARK_CONTROLS, _bark),
}


def surface_group(kind: str) -> bpy.types.NodeTree:
    return shader_group(f"Florigen {kind.title()}", *_SURFACES[kind])
